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
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
)

// windStats describes the wind that was measured in one run, in m/s.
type windStats struct {
	channel     string // "" where there is none
	mean, sigma float64
	// missing counts the samples that are NaN.
	missing int
	// angle, in degrees, is that of the mean wind from the channel's axis, or 0 if it blows along it.
	angle float64
}

// windChannels returns the name of the channel that gives the wind speed, if there is one, and then that of the other
// horizontal component, if the file has it.
func (m *measurer) windChannels(available []series.Channel) []string {
	name := m.spec.namedWind()
	if m.guessWind {
		name = guessWindChannel(available)
	}
	if name == "" {
		return nil
	}
	if found := series.Find(available, name); found != nil {
		if cross := crossWind(available, available[found[0]]); cross >= 0 {
			return []string{name, byNumber(available[cross])}
		}
	}
	return []string{name}
}

func guessWindChannel(available []series.Channel) string {
	if i := hubWind(available); i >= 0 {
		return byNumber(available[i])
	}
	winds := slices.DeleteFunc(slices.Clone(available), func(c series.Channel) bool {
		return features.Guess(c.Name, c.Unit) != features.WindSpeed
	})
	if len(winds) == 1 {
		return byNumber(winds[0])
	}
	return ""
}

// byNumber returns the name that picks this channel and no other.
func byNumber(c series.Channel) string { return fmt.Sprintf("#%d", c.Number) }

func (s *Settings) namedWind() string {
	if s.WindChannel == NoWind {
		return ""
	}
	return s.WindChannel
}

// measureWind returns the statistics of the wind, given its one or two components. If they were only guessed, up to a
// tenth of its samples may be NaN: that should not cost the run or its inputs.
func (m *measurer) measureWind(components []series.Channel, times []float64) (windStats, error) {
	channel, angle := components[0], 0.0
	if len(components) > 1 {
		channel.Values, angle = alongMeanWind(channel, components[1])
	}
	factor, err := features.Convert(cmp.Or(channel.Unit, "m/s"), "m/s")
	if err != nil {
		return windStats{}, fmt.Errorf("%s as the wind speed: %w", channel.Name, err)
	}
	if m.guessWind && slices.ContainsFunc(channel.Values, math.IsNaN) {
		if numbers := numeric.WithoutNaN(channel.Values); 10*len(numbers) >= 9*len(times) {
			channel.Values = numbers
		}
	}
	if err := checkValues(channel, times); err != nil {
		return windStats{}, err
	}
	mean, variance := stat.PopMeanVariance(channel.Values, nil)
	return windStats{
		channel: channel.Name,
		angle:   angle,
		mean:    mean * factor,
		sigma:   math.Sqrt(max(variance, 0)) * factor,
		missing: len(times) - len(channel.Values),
	}, nil
}

// foundWind reports whether every run has a wind channel that could be guessed.
func (c *Catalogue) foundWind() bool {
	var channels []string
	for _, row := range c.Rows {
		if row.wind.channel == "" {
			c.warnf("the runs have no inputs, since %s has no usable channel that is clearly the wind speed: "+
				"name the wind channel, or give a design or a pattern", row.Path)
			return false
		}
		if row.wind.missing > 0 {
			c.warnf("%s: the wind speed leaves out the %d samples in which %s is not a number",
				row.Path, row.wind.missing, row.wind.channel)
		}
		if !slices.Contains(channels, row.wind.channel) {
			channels = append(channels, row.wind.channel)
		}
	}
	c.notef("the inputs U and Sigma are the mean and the standard deviation of %s", strings.Join(channels, " or "))
	return true
}

// noteWindDirections names the runs whose wind does not blow along the axis of its channel.
func (c *Catalogue) noteWindDirections() {
	var turned, backwards []string
	for _, row := range c.Rows {
		if row.wind.angle != 0 {
			turned = append(turned, fmt.Sprintf("%s (%.3g deg)", row.Name, math.Abs(row.wind.angle)))
		}
		if row.wind.mean < 0 {
			backwards = append(backwards, row.Name)
		}
	}
	if turned != nil {
		c.notef("the wind blows at an angle to %s in %s, so U and Sigma are those of both horizontal components, "+
			"along the mean wind", c.Rows[0].wind.channel, suggest.List(turned))
	}
	if backwards != nil {
		c.warnf("%s has a negative mean in %s, so it is only one component of the wind: "+
			"add the other horizontal one to the output", c.Rows[0].wind.channel, suggest.List(backwards))
	}
}

// addWind makes inputs of the measured wind, in place of any nominal values.
func (c *Catalogue) addWind() {
	replaced := []features.Quantity{features.WindSpeed, features.TI, features.Sigma, features.IRef}
	for i := len(c.Inputs) - 1; i >= 0; i-- {
		in := c.Inputs[i]
		if slices.Contains(replaced, features.Guess(in.Name, in.Unit)) {
			c.notef("the measured wind replaces %s", in.Name)
			c.dropInput(i)
		}
	}
	c.Inputs = slices.Insert(c.Inputs, 0, features.Input{Name: "U", Unit: "m/s"},
		features.Input{Name: "Sigma", Unit: "m/s"})
	for r, row := range c.Rows {
		c.Rows[r].Values = slices.Insert(row.Values, 0, any(row.wind.mean), any(row.wind.sigma))
	}
}
