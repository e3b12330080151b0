package main

// #include "glue.h"
import "C"

import (
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/site"
)

//export lrm_site_with_flow
func lrm_site_with_flow(
	handle C.lrm_handle, directions *C.const_double, ndirections C.size_t, speeds *C.const_double, nspeeds C.size_t,
	speed *C.const_double, nspeed C.size_t, ti *C.const_double, nti C.size_t, ambient *C.const_double,
	nambient C.size_t,
	p90 C.int, dst *C.lrm_handle,
) C.int {
	return open(dst, func() (*site.Site, error) {
		s, err := find[site.Site](handle)
		if err != nil {
			return nil, err
		}
		given := []array{{directions, ndirections}, {speeds, nspeeds}, {speed, nspeed}, {ti, nti}, {ambient, nambient}}
		if slices.ContainsFunc(given, array.isMissing) {
			return nil, errNull
		}
		if ndirections == 0 || nspeeds == 0 {
			return nil, errors.New("a flow needs its directions and its speeds")
		}
		flow := &site.Flow{
			Directions: slices.Clone(given[0].values()), Speeds: slices.Clone(given[1].values()), P90: p90 != 0,
		}
		for i, table := range []*[][][]float64{&flow.Speed, &flow.TI, &flow.AmbientTI} {
			values, each := given[2+i].values(), int(ndirections*nspeeds)
			if len(values)%each != 0 {
				return nil, fmt.Errorf("a table of the flow has length %d, and needs %d directions x %d speeds "+
					"for each turbine", len(values), ndirections, nspeeds)
			}
			for turbine := range slices.Chunk(slices.Clone(values), each) {
				*table = append(*table, slices.Collect(slices.Chunk(turbine, int(nspeeds))))
			}
		}
		s = s.Clone()
		s.Flow = flow
		return s, nil
	})
}
