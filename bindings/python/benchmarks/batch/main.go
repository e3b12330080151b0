// Batch times the Go call for speed.py. For each line on standard input it
// predicts the points of a file once, and prints the seconds that this took.
package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/load-response/lrm/models/reference"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: batch MODEL FILE-OF-DOUBLES")
	}
	model, err := reference.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	data, err := os.ReadFile(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	x := make([]float64, len(data)/8)
	if _, err := binary.Decode(data, binary.NativeEndian, x); err != nil {
		log.Fatal(err)
	}
	y := make([]float64, len(x)/len(model.Inputs())*len(model.Outputs()))
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		start := time.Now()
		if err := model.PredictBatch(y, x); err != nil {
			log.Fatal(err)
		}
		fmt.Println(time.Since(start).Seconds())
	}
}
