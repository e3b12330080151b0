package fatigue_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/fatigue"
)

func ExampleRainflow() {
	cycles, err := fatigue.Rainflow(nil, []float64{-2, 1, -3, 5, -1, 3, -4, 4, -2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d ranges, DEL %.4f\n", len(cycles), cycles.DEL(4, 1))
	// Output: 7 ranges, DEL 9.5874
}

func ExampleSum() {
	sum := fatigue.Sum{M: 4}
	sum.Add(0.6, 10, 1) // 60 % of the time at a 1 Hz DEL of 10 MNm
	sum.Add(0.3, 20, 1)
	del := fatigue.Lifetime{Years: 20, Cycles: 1e7}.DEL(4, sum.Rate())

	stress := fatigue.Tube(6, 0.035).Stress(del * 1e6)
	damage, err := fatigue.DamageFromDEL(fatigue.SingleSlope(4, 80, 2e6), stress, 4, 1e7)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f MNm, %.1f MPa, damage %.3f\n", del, stress, damage)
	// Output: 42.96 MNm, 44.2 MPa, damage 0.465
}
