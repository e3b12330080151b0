package structure

import (
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/six"
)

// onJoint converts the load to one on a joint of f.
func (l *StaticLoad) onJoint(f *frame.Frame, at layout) (load frame.Load, err error) {
	force, forceErr := triple("the load's force", l.Force)
	moment, momentErr := triple("the load's moment", l.Moment)
	offset, offsetErr := triple("the load's offset", l.Offset)
	if err := errors.Join(forceErr, momentErr, offsetErr); err != nil {
		return load, err
	}
	if l.Joint != "" {
		at.top = slices.IndexFunc(f.Joints, func(j frame.Joint) bool { return j.Name == l.Joint })
		if at.top < 0 {
			return load, fmt.Errorf("the load's joint %.40q does not exist: joints have names such as %s",
				l.Joint, f.Joints[len(f.Joints)-1].Name)
		}
		at.topPoint = f.Joints[at.top].Position
	} else if at.top < 0 {
		return load, errors.New("the structure has no tower and no interface, so the load needs a joint")
	}
	arm := attach(frame.Mass{Offset: offset}, f, at.top, at.topPoint).Offset
	return frame.Load{Joint: at.top, Offset: arm, Value: [6]float64(append(force[:], moment[:]...))}, nil
}

func (s *Structure) static(l *StaticLoad) (*Static, error) {
	f, at := s.assemble()
	load, err := l.onJoint(f, at)
	if err != nil {
		return nil, err
	}
	model, err := frame.New(f)
	if err != nil {
		return nil, err
	}
	response, err := model.Static([]frame.Load{load}, l.Weight)
	if err != nil {
		return nil, err
	}
	motionAt := func(name string, joint int, arm [3]float64) PointValue {
		p := PointValue{Node: Node{Name: name}}
		shift := six.Shift(arm)
		for i, v := range f.Joints[joint].Position {
			p.Position[i] = v + arm[i]
		}
		six.Apply(&p.Value, 1, &shift, &response.Motions[joint])
		return p
	}
	r := &Static{
		Point:   motionAt("load point", load.Joint, load.Offset),
		Mudline: PointValue{Node: Node{Name: "mudline", Position: response.MudlinePoint}, Value: response.Mudline},
	}
	if iface := f.Interface; len(iface.Joints) > 0 {
		joint := iface.Joints[0]
		arm := six.Offset(f.Joints[joint].Position, iface.Reference)
		r.Interface = new(motionAt("transition piece", joint, arm))
	}
	for i, support := range f.Supports {
		r.Reactions = append(r.Reactions, PointValue{Node: Node(f.Joints[support.Joint]), Value: response.Reactions[i]})
	}
	for i, node := range nodes(model) {
		r.Deflections = append(r.Deflections, PointValue{Node: node, Value: response.Motions[i]})
	}
	for i, m := range f.Members {
		ends := response.Members[i]
		r.Members = append(r.Members, MemberForces{
			Name: m.Name,
			Ends: [2]PointValue{{Node(f.Joints[m.From]), ends[0]}, {Node(f.Joints[m.To]), ends[1]}},
		})
	}
	return r, nil
}

// A StaticLoad acts on the tower's top or, without a tower, on the transition piece.
type StaticLoad struct {
	// Force is in N, Moment in N·m and Offset in m. Each is empty or has x, y and z.
	Force  []float64 `yaml:"force"`
	Moment []float64 `yaml:"moment"`
	Offset []float64 `yaml:"offset"`
	// Joint, if not empty, names the joint on which the load acts instead.
	Joint string `yaml:"joint"`
	// Weight adds the structure's own weight.
	Weight bool `yaml:"weight"`
}
