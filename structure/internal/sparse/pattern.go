// Package sparse factors symmetric matrices of 6 x 6 blocks and finds their
// lowest eigenpairs. For a frame, whose nodes have few neighbours each, time
// and memory grow in proportion to the number of nodes.
package sparse

import (
	"container/heap"
	"errors"
	"maps"
	"slices"
)

// Limits on the factor, at 288 bytes a block and 432 operations an update.
const (
	maxBlocks  = 400_000
	maxUpdates = 20_000_000
)

var errTooDense = errors.New("the joints are linked too densely for a frame: " +
	"its stiffness cannot be factored within lrm's limits")

// A Pattern is an order of elimination, and the blocks that it fills.
type Pattern struct {
	order []int // the nodes in their order of elimination
	rank  []int // each node's index in order
	// The blocks below node's diagonal are rows[start[node]:start[node+1]], ascending.
	start, rows []int
}

// NewPattern orders n nodes, coupled in the given pairs, by minimum degree.
func NewPattern(n int, pairs [][2]int) (*Pattern, error) {
	neighbours := make([]map[int]struct{}, n)
	for i := range neighbours {
		neighbours[i] = map[int]struct{}{}
	}
	for _, pair := range pairs {
		if i, j := pair[0], pair[1]; i != j {
			neighbours[i][j] = struct{}{}
			neighbours[j][i] = struct{}{}
		}
	}
	queue := make(byDegree, n)
	for i := range queue {
		queue[i] = candidate{degree: len(neighbours[i]), node: i}
	}
	heap.Init(&queue)

	p := &Pattern{rank: make([]int, n), start: make([]int, n+1)}
	below := make([][]int, n)
	blocks, updates := 0, 0
	for len(p.order) < n {
		next := heap.Pop(&queue).(candidate)
		if neighbours[next.node] == nil || len(neighbours[next.node]) != next.degree {
			continue // a stale entry
		}
		blocks += next.degree
		updates += next.degree * next.degree / 2
		if blocks > maxBlocks || updates > maxUpdates {
			return nil, errTooDense
		}
		clique := slices.Sorted(maps.Keys(neighbours[next.node]))
		for _, i := range clique {
			for _, j := range clique {
				neighbours[i][j] = struct{}{}
			}
			delete(neighbours[i], i)
			delete(neighbours[i], next.node)
			heap.Push(&queue, candidate{degree: len(neighbours[i]), node: i})
		}
		below[next.node] = clique
		neighbours[next.node] = nil
		p.rank[next.node] = len(p.order)
		p.order = append(p.order, next.node)
	}
	for node, clique := range below {
		p.rows = append(p.rows, clique...)
		p.start[node+1] = len(p.rows)
	}
	return p, nil
}

// index returns the position of block (row, column) in rows. The column must be eliminated before the row.
func (p *Pattern) index(row, column int) int {
	at, found := slices.BinarySearch(p.rows[p.start[column]:p.start[column+1]], row)
	if !found {
		panic("sparse: block outside the pattern")
	}
	return p.start[column] + at
}

type candidate struct{ degree, node int }

// byDegree is a heap of the nodes with the fewest neighbours first.
type byDegree []candidate

func (q byDegree) Len() int      { return len(q) }
func (q byDegree) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *byDegree) Push(c any)   { *q = append(*q, c.(candidate)) }

func (q byDegree) Less(i, j int) bool {
	return q[i].degree < q[j].degree || q[i].degree == q[j].degree && q[i].node < q[j].node
}

func (q *byDegree) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
