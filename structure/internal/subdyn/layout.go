package subdyn

// A Layout is the order of lines that some releases of OpenFAST expect. SubDyn reads by position, so a file of
// another layout fails to load. The later layouts are the greater.
type Layout int

const (
	// Layout35 has the switches GuyanLoadCorrection and CBMod, and no springs.
	Layout35 Layout = iota
	// Layout40 drops those switches, and adds a table of springs.
	Layout40
	// Layout41 adds rectangular sections, and gives a beam a spin in place of a cosine matrix. 4.2 keeps it.
	Layout41
	// Layout50 adds an initial position, and names each interface joint's transition piece.
	Layout50
)
