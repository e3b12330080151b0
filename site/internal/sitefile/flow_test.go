package sitefile

import (
	"testing"

	"github.com/load-response/lrm/internal/table"
)

func FuzzFlow(f *testing.F) {
	f.Add("wt,wd,ws,WS_eff,TI_eff,TI,x,y\n0,0,4,4,0.1,0.1,0,0\n1,0,4,3,0.2,0.1,500,0\n")
	f.Add("tname;AMB_WD;AMB_WS [km/h];WS;TI [%];AMB_TI;YAWM\nT0;360;14,4;4;10;0,1;20\nT0;0;14,4;4;10;0,1;20\n")
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := table.ParseOne("flow.csv", []byte(text), table.Options{})
		if err != nil {
			return
		}
		r := flowReader{Table: parsed, used: map[int]bool{}}
		w, err := r.read()
		if err != nil {
			return
		}
		r.listRest()
		if w.Speed == nil && w.TI == nil || len(w.Turbines)*len(w.Directions)*len(w.Speeds) > parsed.Rows() {
			t.Errorf("%d rows give %+v", parsed.Rows(), w)
		}
	})
}
