//go:build unix

package campaign

import (
	"slices"
	"strings"
	"testing"
)

// timedSolver writes 100 bytes for each second from START on. Its load follows the speed and the seed, but not the
// density.
const timedSolver = `#!/bin/sh
echo "Time,M [kNm],Padding" > out.csv
t=START
while [ $t -le $LRM_DURATION ]; do
	printf '%05d,%05d,%087d\n' $t $((t % 2 * (LRM_U + LRM_SEED))) 0 >> out.csv
	t=$((t + 1))
done
`

func trialProject(t *testing.T, start string) {
	project(t, "")
	writeFile(t, "solver", strings.Replace(timedSolver, "START", start, 1))
	writeFile(t, "design.csv", "Run,Seed,U [m/s],Density,Label,Duration\na,1,4,1,x,600\nb,2,9,2,x,600\nc,3,8,1,x,600\n")
}

func TestTrial(t *testing.T) {
	// With a start at 50 s, the briefest runs write nothing.
	for start, want := range map[string]int64{"0": 60_000, "50": 55_000} {
		t.Run(start, func(t *testing.T) {
			trialProject(t, start)
			c := open(t)
			trial, err := c.Trial(t.Context(), Options{Jobs: 2})
			if err != nil {
				t.Fatal(err)
			}
			if trial.Row != "b" || trial.Duration != 120 || trial.Pending != 3 || trial.Each <= 0 ||
				!slices.Equal(trial.Effective, []string{"U", "Seed"}) ||
				!slices.Equal(trial.Ineffective, []string{"Density"}) {
				t.Errorf("got %+v", trial)
			}
			if trial.Bytes < want || trial.Bytes > want*110/100 {
				t.Errorf("estimates %d bytes for a run, want about %d", trial.Bytes, want)
			}
			states, err := c.States(t.Context())
			if err != nil || slices.ContainsFunc(states, func(s State) bool { return s.Status != Pending }) {
				t.Errorf("the trial touched the campaign's runs: %+v, %v", states, err)
			}
		})
	}
}

func TestTrialQuotesTheSolversError(t *testing.T) {
	trialProject(t, "0")
	writeFile(t, "solver", `#!/bin/sh
printf 'Running\n\n FAST_Init:Read:An old column.\n FAST_Init:AD_Init(node 2):The grid is\n too small.\n\n'
printf '\a OpenFAST encountered an error.\n Simulation error level: FATAL ERROR\n\n Aborting OpenFAST.\n\n'
exit 1
`)
	_, err := open(t).Trial(t.Context(), Options{})
	if err == nil || !strings.Contains(err.Error(), `("The grid is too small.")`) {
		t.Error(err)
	}
}
