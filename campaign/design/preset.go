package design

import "fmt"

// preset returns bounds wide enough for nearly any site, with wakes. The sea
// states are those of the IEA 15 MW turbine's design climate.
func preset(name string) ([]Input, error) {
	between := func(name, unit, from, to string) Input {
		return Input{Name: name, Unit: unit, From: Term{Formula: from}, To: Term{Formula: to}}
	}
	sigma := between("Sigma", "m/s", "0.05 + 0.02*U", "min(0.5*U, 0.2*(6.8 + 0.75*U))")
	sigma.Hidden = true
	wind := []Input{
		between("U", "m/s", "3", "25"),
		sigma,
		{Name: "TI", Unit: "%", Value: Term{Formula: "100*Sigma/U"}},
	}
	yaw := between("Yaw error", "deg", "-20", "20")
	switch name {
	case "":
		return nil, nil
	case "onshore":
		return append(wind,
			between("Shear", "-", "-0.05", "0.45"),
			between("Air density", "kg/m3", "1", "1.35"),
			yaw,
			between("Inflow angle", "deg", "-10", "12"),
		), nil
	case "offshore":
		return append(wind,
			between("Shear", "-", "-0.05", "0.3"),
			between("Air density", "kg/m3", "1.1", "1.35"),
			Input{Name: "Mean Hs", Unit: "m", Hidden: true, Value: Term{
				Speed: []float64{4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24},
				Value: []float64{1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516},
			}},
			between("Hs", "m", "0.4*mean_hs", "1.6*mean_hs"),
			between("Tp", "s", "max(4.5, 3.6*sqrt(Hs))", "11.5"),
			yaw,
			between("Inflow angle", "deg", "-2", "10"),
		), nil
	}
	return nil, fmt.Errorf("unknown preset %q: the presets are offshore and onshore", name)
}
