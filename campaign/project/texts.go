package project

import (
	"embed"
	"fmt"
	"os/exec"
	"path"
	"strconv"
	"strings"
	"text/template"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
)

//go:embed files
var files embed.FS

// texts use other delimiters than a campaign's placeholders, which some of them hold.
var texts = template.Must(template.New("").Delims("<<", ">>").
	Funcs(template.FuncMap{"number": number, "quote": strconv.Quote}).ParseFS(files, "files/*"))

const (
	defaultPoints = 256
	// lowestClass has the lowest design loads, so a verdict against it errs on the safe side.
	lowestClass = "IIIC"
)

// settings are what the files of one campaign are made from.
type settings struct {
	models.Turbine
	Idling, Offshore, Misalignment bool
	Points, Duration               int
	Period                         string
	Grid                           grid
	Sensors                        []sensor
	TurbSim, OpenFAST              string
	Power, Thrust, Class           string
}

// addTexts makes the files of the production runs, and then those of the idling runs.
func (m *model) addTexts(points int) error {
	s := settings{
		Turbine:      m.turbine.Turbine,
		Offshore:     m.waves != nil,
		Misalignment: m.hasMisalignment(),
		Points:       points,
		Duration:     m.transient() + recordLength,
		Period:       m.period(),
		Grid:         m.grid,
		Sensors:      m.sensors,
		TurbSim:      findProgram(turbsimNames),
		OpenFAST:     findProgram(openfastNames),
		Power:        powerChannel,
		Thrust:       thrustChannel,
		Class:        lowestClass,
	}
	for _, program := range []string{s.TurbSim, s.OpenFAST} {
		if _, err := exec.LookPath(program); err != nil {
			m.Missing = append(m.Missing,
				program+" is not on the PATH. Put it there, or give its path in campaign.yaml.")
		}
	}
	m.texts = map[string]string{}
	if err := m.addText("site.yaml", s); err != nil {
		return err
	}
	if err := m.addCampaign(".", s); err != nil {
		return err
	}
	// An idling turbine responds simply, and needs fewer runs.
	const idlingShare, fewestPoints = 4, 16
	s.Idling = true
	s.Points = max(points/idlingShare, fewestPoints)
	production := m.Changes
	m.Changes = nil
	m.setIdling()
	err := m.addCampaign(idlingFolder, s)
	m.Changes = production
	return err
}

func (m *model) addCampaign(folder string, s settings) error {
	changes := output.New("File", "Parameter", "Old", "New", "Purpose")
	for _, c := range m.Changes {
		changes.Add(c.File, c.Parameter, c.Old, c.New, c.Purpose)
	}
	if err := m.addTable(path.Join(folder, "changes.csv"), changes); err != nil {
		return err
	}
	for _, f := range m.inputs {
		m.texts[path.Join(folder, templateFolder, f.name)] = f.String()
	}
	for _, name := range []string{templateFolder + "/wind.inp", "design.yaml", "campaign.yaml", "train.yaml"} {
		if err := m.addText(path.Join(folder, name), s); err != nil {
			return err
		}
	}
	var spec design.Spec
	if err := yaml.Unmarshal([]byte(m.texts[path.Join(folder, "design.yaml")]), &spec); err != nil {
		return err
	}
	runs, err := spec.Generate()
	if err != nil {
		return fmt.Errorf("the design: %w", err)
	}
	header, rows := runs.Cells()
	table := output.New(header...)
	table.Rows = rows
	return m.addTable(path.Join(folder, "design.csv"), table)
}

func (m *model) addText(name string, s settings) error {
	var text strings.Builder
	err := texts.ExecuteTemplate(&text, path.Base(name)+".tmpl", s)
	m.texts[name] = text.String()
	return err
}

func (m *model) addTable(name string, table *output.Table) error {
	var text strings.Builder
	err := output.Write(&text, output.CSV, table)
	m.texts[name] = text.String()
	return err
}
