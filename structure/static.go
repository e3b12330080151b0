package structure

import (
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/six"
)

// place turns the load into one on a joint of f.
func (l *StaticLoad) place(f *frame.Frame, at places) (load frame.Load, err error) {
	force, forceErr := triple("the load's force", l.Force)
	moment, momentErr := triple("the load's moment", l.Moment)
	offset, offsetErr := triple("the load's offset", l.Offset)
	if err := errors.Join(forceErr, momentErr, offsetErr); err != nil {
		return load, err
	}
	if l.Joint != "" {
		if at.top = slices.IndexFunc(f.Joints, func(j frame.Joint) bool { return j.Name == l.Joint }); at.top < 0 {
			return load, fmt.Errorf("the load's joint %.40q does not exist: joints have names such as %s", l.Joint, f.Joints[len(f.Joints)-1].Name)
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
	load, err := l.place(f, at)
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
	carried := func(name string, joint int, arm [3]float64) PointValue {
		p, shift := PointValue{Node: Node{Name: name}}, six.Shift(arm)
		for i, v := range f.Joints[joint].Position {
			p.Position[i] = v + arm[i]
		}
		six.Apply(&p.Value, 1, &shift, &response.Motions[joint])
		return p
	}
	r := &Static{Point: carried("load point", load.Joint, load.Offset), Mudline: PointValue{Node{"mudline", response.MudlinePoint}, response.Mudline}}
	if tie := f.Interface; len(tie.Joints) > 0 {
		r.Interface = new(carried("transition piece", tie.Joints[0], six.Offset(f.Joints[tie.Joints[0]].Position, tie.Reference)))
	}
	for i, support := range f.Supports {
		r.Reactions = append(r.Reactions, PointValue{Node(f.Joints[support.Joint]), response.Reactions[i]})
	}
	for i, node := range nodes(model) {
		r.Deflections = append(r.Deflections, PointValue{node, response.Motions[i]})
	}
	for i, m := range f.Members {
		ends := response.Members[i]
		r.Members = append(r.Members, MemberForces{m.Name, [2]PointValue{{Node(f.Joints[m.From]), ends[0]}, {Node(f.Joints[m.To]), ends[1]}}})
	}
	return r, nil
}
