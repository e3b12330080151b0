package wind

// NormalSigma returns the 90 % value of the wind's standard deviation in the
// IEC normal turbulence model, for a reference intensity and a mean speed:
//
//	σ = iRef·(0.75·speed + 5.6)
func NormalSigma(iRef, speed float64) float64 { return iRef * (0.75*speed + 5.6) }

// SigmaDistribution returns the IEC distribution of the wind's standard
// deviation between ten-minute records, for a reference intensity and a mean speed.
func SigmaDistribution(iRef, speed float64) Weibull {
	return Weibull{A: iRef * (0.75*speed + 3.3), K: 0.27*speed + 1.4}
}
