package project

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A sensor is a load of the catalogue. Its name is that of the built-in models.
type sensor struct {
	Name, Channel string
	Wohler        int
}

// The usual Wöhler exponents of glass fibre and of welded steel.
const (
	bladeWohler = 10
	steelWohler = 4
)

// The channels of the means.
const (
	powerChannel  = "GenPwr"
	thrustChannel = "RtAeroFxh"
)

const channelsPurpose = "output channels and gauges"

// chooseSensors replaces the model's output lists by the sensors, and by the channels that the campaign checks.
func (m *model) chooseSensors() {
	ed := m.elastoDyn
	var channels []string
	if m.beamDyn == nil {
		channels = m.addBladeSensors()
	} else {
		root := m.addSensors(bladeWohler, "BldRtMedg", "B1RootMxr", "BldRtMflp", "B1RootMyr")
		for _, beam := range m.beamDyn {
			m.setOutputs(beam, "RootMxr", "RootMyr")
		}
		m.assumef("With BeamDyn, the blades have sensors only at the root (%s).", strings.Join(root, ", "))
	}
	const towerGauge = 0.475 // of the height, as in the built-in models
	node, place := gauge(ed.Number("TwrNodes"), towerGauge)
	m.need(channelsPurpose, ed, "NTwGages", "1")
	m.need(channelsPurpose, ed, "TwrGagNd", fmt.Sprint(node))
	channels = append(channels, m.addSensors(steelWohler,
		"TwrBsMss", "TwrBsMxt", "TwrBsMfa", "TwrBsMyt", "TwrBsTor", "TwrBsMzt",
		"TwrMdMss", "TwHt1MLxt", "TwrMdMfa", "TwHt1MLyt", "TwrMdTor", "TwHt1MLzt",
		"TwrTpMss", "YawBrMxp", "TwrTpMfa", "YawBrMyp", "TwrTpTor", "YawBrMzp",
		"ShaftMbend", "LSSGagMya")...)
	base, top := ed.Number("TowerBsHt"), ed.Number("TowerHt")
	m.gauges = append(m.gauges,
		fmt.Sprintf("TwrBs at %s m and TwrMd at %s m", number(base), number(base+place*(top-base))))
	if base > top/3 {
		m.assumef("ElastoDyn's tower starts at %s m of %s, so TwrBs is not the tower's base, and has far lower loads. "+
			"Add the real base's moments to the channels.", number(base), number(top))
	}
	m.setOutputs(ed, append(channels, "RotSpeed", "BldPitch1", "NacYaw")...)
	m.setOutputs(m.servoDyn, powerChannel)
	m.setOutputs(m.aeroDyn, thrustChannel)
	m.set(channelsPurpose, m.aeroDyn, "NBlOuts", "0")
	m.set(channelsPurpose, m.aeroDyn, "NTwOuts", "0")

	m.setPoint(m.inflowWind, "NWindVel", "WindVxiList", "WindVyiList")
	m.set(channelsPurpose, m.inflowWind, "WindVziList", number(m.turbine.HubHeight))
	m.setOutputs(m.inflowWind, "Wind1VelX", "Wind1VelY", "Wind1VelZ")
	if m.waves != nil {
		m.setOutputs(m.hydroDyn)
		m.setPoint(m.waves, "NWaveElev", "WaveElevxi", "WaveElevyi")
		m.setOutputs(m.waves, "Wave1Elev")
	}
	m.addSeabedSensors()
	m.Found = append(m.Found, fmt.Sprintf("It gets %d sensors, with %s.", len(m.sensors), strings.Join(m.gauges, ", ")))
	m.assumef("Wöhler exponents: took %d for the blades and %d for the rest. Change them in campaign.yaml.",
		bladeWohler, steelWohler)
}

// addSensors takes pairs of a name and a channel, and returns the channels.
func (m *model) addSensors(wohler int, pairs ...string) (channels []string) {
	for pair := range slices.Chunk(pairs, 2) {
		m.sensors = append(m.sensors, sensor{Name: pair[0], Channel: pair[1], Wohler: wohler})
		channels = append(channels, pair[1])
	}
	return channels
}

func (m *model) addBladeSensors() (channels []string) {
	const middleGauge, outerGauge = 0.5, 0.735 // of the span, as in the built-in models
	nodes := m.elastoDyn.Number("BldNodes")
	middle, middlePlace := gauge(nodes, middleGauge)
	outer, outerPlace := gauge(nodes, outerGauge)
	m.need(channelsPurpose, m.elastoDyn, "NBlGages", "2")
	m.need(channelsPurpose, m.elastoDyn, "BldGagNd", fmt.Sprintf("%d, %d", middle, outer))
	m.gauges = append(m.gauges,
		fmt.Sprintf("BldMd at %.1f %% and BldTp at %.1f %% of the blade", 100*middlePlace, 100*outerPlace))
	return m.addSensors(bladeWohler,
		"BldRtMedg", "RootMxb1", "BldRtMflp", "RootMyb1",
		"BldMdMedg", "Spn1MLxb1", "BldMdMflp", "Spn1MLyb1",
		"BldTpMedg", "Spn2MLxb1", "BldTpMflp", "Spn2MLyb1")
}

// gauge returns the node of ElastoDyn that is nearest to a share of the length, and its own share. The nodes lie at
// the middles of equal elements.
func gauge(nodes, share float64) (node int, place float64) {
	nodes = max(nodes, 1)
	nearest := max(math.Ceil(share*nodes), 1)
	return int(nearest), (nearest - 0.5) / nodes
}

// addSeabedSensors takes the overturning moments from SubDyn's reactions, if those act at the seabed.
func (m *model) addSeabedSensors() {
	if m.subDyn == nil {
		if m.waves != nil {
			m.assumef("The foundation has no sensor, since it is not modelled in SubDyn.")
		}
		return
	}
	const tolerance = 0.5 // m
	joints := m.subDyn.Table("NJoints")
	supports := m.subDyn.Table("NReact")
	atSeabed := m.waves != nil && len(supports) > 0
	for _, support := range supports {
		atSeabed = atSeabed && slices.ContainsFunc(joints, func(joint []float64) bool {
			return len(support) > 0 && len(joint) > 3 && joint[0] == support[0] &&
				math.Abs(joint[3]+m.turbine.WaterDepth) < tolerance
		})
	}
	if !atSeabed {
		m.assumef("The foundation has no sensor, since it is not supported at the seabed. " +
			"Add a member's moments in template/SubDyn.dat to the channels in campaign.yaml.")
		m.set(channelsPurpose, m.subDyn, "OutSwtch", "2")
		return
	}
	m.setOutputs(m.subDyn, m.addSensors(steelWohler, "MudMss", "ReactMXss", "MudMfa", "ReactMYss")...)
	m.gauges = append(m.gauges, "Mud at the seabed")
}

// setPoint asks for output at one point on the tower's axis.
func (m *model) setPoint(f *input, count, x, y string) {
	m.set(channelsPurpose, f, count, "1")
	m.set(channelsPurpose, f, x, "0")
	m.set(channelsPurpose, f, y, "0")
}

func (m *model) setOutputs(f *input, channels ...string) {
	old, found := f.SetOutputs(channels...)
	if !found {
		if channels != nil {
			m.failf("%s has no list of output channels, which starts with a line OutList and ends with END", f.Path)
		}
		return
	}
	if channels != nil {
		m.Changes = append(m.Changes, Change{
			Purpose:   channelsPurpose,
			File:      f.name,
			Parameter: "OutList",
			Old:       strings.Join(old, ", "),
			New:       strings.Join(channels, ", "),
		})
	}
	// Outputs at every node can be a hundred times the rest.
	m.set(channelsPurpose, f, "BldNd_BladesOut", "0")
	// The channels must go to the main output.
	m.set(channelsPurpose, f, "OutSwtch", "2")
}
