/* Calls a model function of liblrm on arrays, in a tenth of the time that ctypes takes to do so. */
#include <Python.h>
#include <stdint.h>

typedef int (*on_two)(uint64_t, void *, size_t, void *, size_t);
typedef int (*on_three)(uint64_t, void *, size_t, void *, size_t, void *, size_t);

/* call(address, handle, x, y[, jac]) -> status. The caller must make sure that the arrays hold doubles. */
static PyObject *call(PyObject *module, PyObject *const *args, Py_ssize_t nargs) {
    if (nargs != 4 && nargs != 5) return PyErr_Format(PyExc_TypeError, "call takes two or three arrays");
    void *function = PyLong_AsVoidPtr(args[0]);
    uint64_t handle = PyLong_AsUnsignedLongLong(args[1]);
    if (PyErr_Occurred()) return NULL;

    Py_buffer views[3];
    size_t lengths[3];
    Py_ssize_t held = 0;
    while (held < nargs - 2) {
        /* The first array is the input, and the others receive results. */
        if (PyObject_GetBuffer(args[held + 2], &views[held], held ? PyBUF_WRITABLE : PyBUF_SIMPLE) != 0) break;
        lengths[held] = (size_t)views[held].len / sizeof(double);
        held++;
    }
    PyObject *result = NULL;
    if (held == nargs - 2) {
        int status;
        Py_BEGIN_ALLOW_THREADS
        if (held == 2) {
            status = ((on_two)function)(handle, views[0].buf, lengths[0], views[1].buf, lengths[1]);
        } else {
            status = ((on_three)function)(handle, views[0].buf, lengths[0], views[1].buf, lengths[1],
                                          views[2].buf, lengths[2]);
        }
        Py_END_ALLOW_THREADS
        result = PyLong_FromLong(status);
    }
    while (held > 0) PyBuffer_Release(&views[--held]);
    return result;
}

static PyMethodDef methods[] = {
    {"call", (PyCFunction)(void (*)(void))call, METH_FASTCALL, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_fast", NULL, 0, methods};

PyMODINIT_FUNC PyInit__fast(void) { return PyModuleDef_Init(&definition); }
