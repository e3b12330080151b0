// Package site turns a load model and a wind climate into lifetime fatigue
// loads, load indices and a verdict, for one turbine or a whole farm.
//
// [Load] reads a site and [Assess] judges it. An [Evaluator] is for
// optimizers: it is prepared once, and then gives the loads of any layout
// together with their gradients.
//
// A DEL is a damage-equivalent load: the one load range that, repeated a given
// number of times, does the same fatigue damage as the real loads. A load index
// is a site's lifetime DEL over that of the design climate, so up to 1 is suitable.
package site
