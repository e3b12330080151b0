package main

import (
	"strings"

	"github.com/load-response/lrm/models/reference"
)

// modelHelp ends the help of each command that takes a model.
var modelHelp = "MODEL is a .lrm file or a built-in model: " + strings.Join(reference.Names(), ", ") + "."
