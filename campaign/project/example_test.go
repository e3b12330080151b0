package project_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/campaign/project"
)

func ExampleFromOpenFAST() {
	p, err := project.FromOpenFAST("turbine/main.fst", project.Options{Points: 128})
	if err != nil {
		log.Fatal(err)
	}
	for _, assumption := range p.Assumptions {
		fmt.Println(assumption)
	}
	if err := p.Write("mine"); err != nil {
		log.Fatal(err)
	}
}
