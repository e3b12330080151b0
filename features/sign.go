package features

// Sign says what a positive value of the quantity means, in words that complete "It is positive when". It is empty
// for a quantity that has no sign. docs/reference/signs.md has sketches.
func (q Quantity) Sign() string {
	switch q {
	case Shear:
		return "the wind speed rises with height"
	case Veer:
		return "the wind turns clockwise with height, seen from above"
	case InflowAngle:
		return "the wind blows upward"
	case YawError:
		return "the nacelle is turned anticlockwise from the wind, seen from above, as with OpenFAST's NacYaw"
	case WaveMisalignment:
		return "the waves are turned anticlockwise from the wind, seen from above, as with OpenFAST's WaveDir"
	case WakeDirection:
		return "the wind's direction is clockwise from the neighbour's bearing, seen from above"
	}
	return ""
}
