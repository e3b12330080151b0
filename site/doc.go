// Package site turns a load model and a wind climate into lifetime fatigue
// loads, load indices and a verdict, for one turbine or a whole farm.
//
// [Load] reads a site and [Assess] judges it. An [Evaluator] is for
// optimisers: it is prepared once, and then gives the loads of any layout
// together with their gradients.
package site
