package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/features"
)

type wind struct {
	channel     string // "" where there is none
	mean, sigma float64
	// missing counts the samples that are NaN.
	missing int
}

// hubWinds are the solvers' names for the free wind along the mean direction at the hub.
var hubWinds = []string{"Wind1VelX", "WindHubVelX", "WindVxi", "uWind", "Hub longitudinal wind speed", "Hub wind speed magnitude"}

func (m *measurer) windChannel(available []series.Channel) string {
	if !m.findWind {
		return m.spec.namedWind()
	}
	for _, name := range hubWinds {
		if slices.ContainsFunc(available, func(c series.Channel) bool { return strings.EqualFold(c.Name, name) }) {
			return name
		}
	}
	winds := slices.DeleteFunc(slices.Clone(available), func(c series.Channel) bool {
		return features.Guess(c.Name, c.Unit) != features.WindSpeed && !strings.HasPrefix(c.Description, "Free wind speed Vy")
	})
	if len(winds) == 1 {
		return fmt.Sprintf("#%d", winds[0].Number)
	}
	return ""
}

func (s *Settings) namedWind() string {
	if s.WindChannel == NoWind {
		return ""
	}
	return s.WindChannel
}

// measureWind passes over a few NaNs in a channel that it only guessed: those should cost neither the run nor the inputs.
func (m *measurer) measureWind(channel series.Channel, times []float64) (wind, error) {
	factor, err := features.Convert(cmp.Or(channel.Unit, "m/s"), "m/s")
	if err != nil {
		return wind{}, fmt.Errorf("%s as the wind speed: %w", channel.Name, err)
	}
	if m.findWind && slices.ContainsFunc(channel.Values, math.IsNaN) {
		if numbers := slices.DeleteFunc(slices.Clone(channel.Values), math.IsNaN); 10*len(numbers) >= 9*len(times) {
			channel.Values = numbers
		}
	}
	if err := checkValues(channel, times); err != nil {
		return wind{}, err
	}
	mean, variance := stat.PopMeanVariance(channel.Values, nil)
	return wind{channel.Name, mean * factor, math.Sqrt(max(variance, 0)) * factor, len(times) - len(channel.Values)}, nil
}

// foundWind reports whether every run has a wind channel that could be guessed.
func (c *Catalogue) foundWind() bool {
	var channels []string
	for _, row := range c.Rows {
		if row.wind.channel == "" {
			c.warnf("the runs have no inputs, since %s has no usable channel that is plainly the wind speed: "+
				"name the wind channel, or give a design or a pattern", row.Path)
			return false
		}
		if row.wind.missing > 0 {
			c.warnf("%s: the wind speed leaves out the %d samples in which %s is no number", row.Path, row.wind.missing, row.wind.channel)
		}
		if !slices.Contains(channels, row.wind.channel) {
			channels = append(channels, row.wind.channel)
		}
	}
	c.notef("the inputs U and Sigma are the mean and the standard deviation of %s", strings.Join(channels, " or "))
	return true
}

// addWind makes inputs of the measured wind, in place of any nominal values.
func (c *Catalogue) addWind() {
	for i := len(c.Inputs) - 1; i >= 0; i-- {
		in := c.Inputs[i]
		if slices.Contains([]features.Quantity{features.WindSpeed, features.TI, features.Sigma, features.IRef}, features.Guess(in.Name, in.Unit)) {
			c.notef("the measured wind takes the place of %s", in.Name)
			c.dropInput(i)
		}
	}
	c.Inputs = slices.Insert(c.Inputs, 0, features.Input{Name: "U", Unit: "m/s"}, features.Input{Name: "Sigma", Unit: "m/s"})
	for r, row := range c.Rows {
		c.Rows[r].Values = slices.Insert(row.Values, 0, any(row.wind.mean), any(row.wind.sigma))
	}
}
