// Command c is the C interface of lrm, built with -buildmode=c-shared. lrm.h documents it.
package main

// #include "glue.h"
import "C"

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/load-response/lrm/models"
)

func main() {}

var (
	objects    sync.Map // by handle
	lastHandle atomic.Uint64

	errHandle = errors.New("the handle is closed, was never opened, or is of another kind")
	errNull   = errors.New("a pointer that must be given is NULL")
)

// toStatus turns an error or a panic into a status and the thread's message.
func toStatus(work func() error) (status C.int) {
	defer func() {
		if cause := recover(); cause != nil {
			status = fail(C.LRM_INTERNAL, fmt.Sprint("internal error: ", cause))
		}
	}()
	switch err := work(); {
	case err == nil:
		return C.LRM_OK
	case errors.Is(err, errHandle):
		return fail(C.LRM_BAD_HANDLE, err.Error())
	default:
		return fail(C.LRM_INVALID, err.Error())
	}
}

func fail(status C.int, message string) C.int {
	text := C.CString(message)
	defer C.free(unsafe.Pointer(text))
	C.lrm_set_error(text)
	return status
}

// open stores the object that create returns, and sets a new handle for it.
func open[T any](handle *C.lrm_handle, create func() (*T, error)) C.int {
	return toStatus(func() error {
		if handle == nil {
			return errNull
		}
		*handle = 0
		object, err := create()
		if err != nil {
			return err
		}
		id := C.lrm_handle(lastHandle.Add(1))
		objects.Store(id, object)
		*handle = id
		return nil
	})
}

func find[T any](handle C.lrm_handle) (*T, error) {
	stored, _ := objects.Load(handle)
	if object, ok := stored.(*T); ok {
		return object, nil
	}
	if e, ok := stored.(*evaluator); ok && e.loads != nil {
		if object, ok := any(e.loads).(*T); ok {
			return object, nil
		}
	}
	return nil, errHandle
}

// with runs work on the object of a handle, and returns its status.
func with[T any](handle C.lrm_handle, work func(*T) error) C.int {
	return toStatus(func() error {
		object, err := find[T](handle)
		if err != nil {
			return err
		}
		return work(object)
	})
}

// An array is a C array of doubles that the caller owns.
type array struct {
	data   *C.double
	length C.size_t
}

// values views the array without a copy. It is nil for an empty one.
func (a array) values() []float64 {
	if a.length == 0 {
		return nil
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(a.data)), a.length)
}

func (a array) isMissing() bool { return a.data == nil && a.length > 0 }

func (a array) overlaps(b array) bool {
	startA := uintptr(unsafe.Pointer(a.data))
	startB := uintptr(unsafe.Pointer(b.data))
	endA := startA + C.sizeof_double*uintptr(a.length)
	endB := startB + C.sizeof_double*uintptr(b.length)
	return a.length > 0 && b.length > 0 && startA < endB && startB < endA
}

// withArrays is like with, but first checks that the arrays are not NULL and do not overlap.
func withArrays[T any](handle C.lrm_handle, work func(*T) error, arrays ...array) C.int {
	return with(handle, func(object *T) error {
		for i, a := range arrays {
			if a.isMissing() {
				return errNull
			}
			if slices.ContainsFunc(arrays[:i], a.overlaps) {
				return errors.New("two arrays overlap: give each its own memory")
			}
		}
		return work(object)
	})
}

func returnJSON(dst **C.char, v any) error {
	if dst == nil {
		return errNull
	}
	text, err := json.Marshal(v)
	if err == nil {
		*dst = C.CString(string(text))
	}
	return err
}

func setSize(dst *C.size_t, size int) {
	if dst != nil {
		*dst = C.size_t(size)
	}
}

//export lrm_close
func lrm_close(handle C.lrm_handle) C.int {
	return toStatus(func() error {
		if _, found := objects.LoadAndDelete(handle); !found {
			return errHandle
		}
		return nil
	})
}

//export lrm_describe
func lrm_describe(handle C.lrm_handle, text **C.char) C.int {
	if _, err := find[models.Model](handle); err == nil {
		return with(handle, func(m *models.Model) error { return returnJSON(text, describeModel(m)) })
	}
	return with(handle, func(e *evaluator) error { return returnJSON(text, e.describe()) })
}
