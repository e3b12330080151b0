// Command toysolver imitates an aeroelastic solver, so that a campaign can be tried in seconds. Its loads
// are random signals whose size follows the inputs. They do not describe any real turbine.
//
// It reads a file in which each line has a value and a name, and writes OpenFAST's text format next to that file.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

func main() {
	log.SetFlags(0)
	pause := flag.Duration("pause", 0, "take this much longer")
	flag.Parse()
	inputs, err := readInputs(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	time.Sleep(*pause)
	path := strings.TrimSuffix(flag.Arg(0), filepath.Ext(flag.Arg(0))) + ".out"
	if err := os.WriteFile(path, simulate(inputs), 0o666); err != nil {
		log.Fatal(err)
	}
}

func readInputs(path string) (map[string]float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	inputs := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); len(fields) >= 2 {
			if inputs[fields[1]], err = strconv.ParseFloat(fields[0], 64); err != nil {
				return nil, fmt.Errorf("%s: %s: %w", path, fields[1], err)
			}
		}
	}
	return inputs, nil
}

// simulate returns the output file. All its coefficients are made up.
func simulate(in map[string]float64) []byte {
	const step, rotorSpeed = 0.25, 0.8 // s, rad/s
	random := rand.New(rand.NewPCG(uint64(in["RandSeed"]), 0))
	speed := in["URef"]
	memory := math.Exp(-step / 4)
	sigma := speed * in["IECturbc"] / 100
	thrust := math.Min(speed/11, 11/speed)
	out := []byte("Made by toysolver\n\nTime\tWind1VelX\tRootMyb1\tTwrBsMyt\tGenPwr\n" +
		"(s)\t(m/s)\t(kN-m)\t(kN-m)\t(kW)\n")
	gust := random.NormFloat64()
	for i := range int(in["TMax"]/step) + 1 {
		t := float64(i) * step
		gust = memory*gust + math.Sqrt(1-memory*memory)*random.NormFloat64()
		wind := speed + sigma*gust
		blade := 9000*thrust + 900*sigma*gust + 400*speed*in["PLExp"]*math.Sin(rotorSpeed*t)
		tower := 60000*thrust + 5000*sigma*gust
		power := math.Min(5000, 3.5*math.Pow(math.Abs(wind), 3))
		out = fmt.Appendf(out, "%.2f\t%.4E\t%.4E\t%.4E\t%.4E\n", t, wind, blade, tower, power)
	}
	return out
}
