package region

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/site/plant"
)

func polygon(corners ...Point) plant.Area { return plant.Area{Corners: corners} }

func circle(x, y, radius float64) plant.Area {
	return plant.Area{Corners: []Point{{x, y}}, Radius: radius}
}

func TestDepthOfKnownPoints(t *testing.T) {
	ell := polygon(Point{0, 0}, Point{10, 0}, Point{10, 4}, Point{4, 4}, Point{4, 10}, Point{0, 10})
	r, err := New(&plant.Boundary{Areas: []plant.Area{ell, circle(30, 0, 5)},
		Exclusions: []plant.Area{circle(30, 0, 1)}})
	if err != nil {
		t.Fatal(err)
	}
	for p, want := range map[Point]float64{
		{1, 5}: 1, {3, 3}: math.Sqrt2, {6, 7}: -2, {13, 8}: -5, {10, 2}: 0, {-1, 4}: -1,
		{34, 0}: 1, {31.5, 0}: 0.5, {30, 0}: -1, {22, 0}: -3,
	} {
		if got, inward := r.Depth(p); math.Abs(got-want) > 1e-12 ||
			math.Abs(math.Hypot(inward[0], inward[1])-1) > 1e-12 {
			t.Errorf("%v: %g towards %v, want %g", p, got, inward, want)
		}
	}
}

// A star is concave, and the angles that its sides subtend at a point add up to a turn if that is inside.
func TestDepthInRandomStars(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		corners := make([]Point, 4+random.IntN(12))
		for i := range corners {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(corners)))
			radius := 200 + 800*random.Float64()
			corners[i] = Point{5e5 + radius*cos, 6e6 + radius*sin}
		}
		if random.IntN(2) == 0 {
			slices.Reverse(corners)
		}
		r, err := New(&plant.Boundary{Areas: []plant.Area{polygon(corners...)}})
		if err != nil {
			t.Fatal(err)
		}
		for range 30 {
			p := Point{5e5 + 500*random.NormFloat64(), 6e6 + 500*random.NormFloat64()}
			angle := 0.0
			for i, a := range corners {
				b := corners[(i+1)%len(corners)]
				angle += math.Remainder(math.Atan2(b[1]-p[1], b[0]-p[0])-math.Atan2(a[1]-p[1], a[0]-p[0]), 2*math.Pi)
			}
			depth, inward := r.Depth(p)
			onOutline, _ := r.Depth(Point{p[0] - depth*inward[0], p[1] - depth*inward[1]})
			if (depth > 0) != (math.Abs(angle) > math.Pi) || math.Abs(onOutline) > 1e-6 {
				t.Fatalf("%v in %v: depth %g, and %g after a step to the outline", p, corners, depth, onOutline)
			}
		}
	}
}

func TestBadShapes(t *testing.T) {
	for want, area := range map[string]plant.Area{
		"crosses itself":    polygon(Point{0, 0}, Point{9, 9}, Point{9, 0}, Point{0, 9}),
		"on one line":       polygon(Point{0, 0}, Point{1, 1}, Point{2, 2}),
		"three or more":     polygon(Point{0, 0}, Point{1, 1}, Point{0, 0}),
		"no valid position": polygon(Point{0, 0}, Point{math.NaN(), 1}, Point{2, 0}),
		"radius above 0":    circle(0, 0, -1),
	} {
		if _, err := New(&plant.Boundary{Areas: []plant.Area{area}}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
