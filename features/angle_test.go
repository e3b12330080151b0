package features

import "testing"

func TestOnlyTheNameOfAnAngleGivesAPeriod(t *testing.T) {
	for name, want := range map[string]float64{
		"Wind direction": 360, "Azimuth angle": 360, "NacYaw": 360, "Yaw stiffness": 0, "Directional spread": 0,
	} {
		if got := (Input{Name: name}).Period(); got != want {
			t.Errorf("%s has the period %v, want %v", name, got, want)
		}
	}
}
