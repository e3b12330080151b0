package windstat

import (
	"fmt"

	"github.com/load-response/lrm/site/plant"
)

// CheckTail looks for lost high speeds in a plant's histograms, where no sum can show that they are complete.
// A last bin that is still well filled is an error, and one that is not quite empty makes a doubt.
func CheckTail(p *plant.Plant, file string) error {
	// These are our own choice. Most turbines stop at 25 m/s, so what is lost above that does little damage.
	const highEnough, filled, notEmpty = 25, 0.02, 0.002
	var share, top, width float64
	for _, s := range p.Climate.Sectors {
		if n := len(s.Shares); n > 0 {
			share += s.Frequency * s.Shares[n-1]
			top, width = s.Edges[n], s.Edges[n]-s.Edges[n-1]
		}
	}
	finding := fmt.Sprintf("ends at %.4g m/s with %.2g %% of the time in its last bin, so it may be cut short",
		top, 100*share)
	const remedy = "give the higher speeds too, or add a bin of zeros if there are none"
	switch density := share / width; {
	case top >= highEnough:
	case density > filled:
		return fmt.Errorf("the table %s: %s", finding, remedy)
	case density > notEmpty:
		p.Doubts = append(p.Doubts, plant.Doubt{Finding: file + " " + finding, Remedy: remedy})
	}
	return nil
}
