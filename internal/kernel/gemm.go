package kernel

// Float is an element type that the kernels take.
type Float interface{ float32 | float64 }

// A Matrix is a view of Data in which element (i, j) is Data[i*RowStep + j*ColStep].
type Matrix[T Float] struct {
	Data             []T
	Rows, Cols       int
	RowStep, ColStep int
}

// Rows views the start of data as a row-major matrix.
func Rows[T Float](data []T, rows, cols int) Matrix[T] {
	return Matrix[T]{Data: data, Rows: rows, Cols: cols, RowStep: cols, ColStep: 1}
}

// T returns the transposed view.
func (m Matrix[T]) T() Matrix[T] {
	return Matrix[T]{Data: m.Data, Rows: m.Cols, Cols: m.Rows, RowStep: m.ColStep, ColStep: m.RowStep}
}

// Slice returns the view of rows i0 to i1 and columns j0 to j1, ends excluded.
func (m Matrix[T]) Slice(i0, i1, j0, j1 int) Matrix[T] {
	first := min(i0*m.RowStep+j0*m.ColStep, len(m.Data))
	return Matrix[T]{Data: m.Data[first:], Rows: i1 - i0, Cols: j1 - j0, RowStep: m.RowStep, ColStep: m.ColStep}
}

// Row returns row i of a matrix whose ColStep is 1.
func (m Matrix[T]) Row(i int) []T { return m.Data[i*m.RowStep : i*m.RowStep+m.Cols] }

// Col returns a copy of column j.
func (m Matrix[T]) Col(j int) []T {
	column := make([]T, m.Rows)
	for i := range column {
		column[i] = m.Data[i*m.RowStep+j*m.ColStep]
	}
	return column
}

// Start is what a product is added to. Its zero value is a matrix of zeros.
type Start[T Float] struct {
	data    []T
	rowStep int
	mode    int
}

// The modes of a Start. The assembly depends on these values.
const (
	fromZero = iota
	fromMatrix
	fromColumn
)

// Plus starts a product from m, which may be its destination.
func Plus[T Float](m Matrix[T]) Start[T] {
	return Start[T]{data: m.Data, rowStep: m.RowStep, mode: fromMatrix}
}

// PerColumn starts column j of a product from bias[j].
func PerColumn[T Float](bias []T) Start[T] { return Start[T]{data: bias, mode: fromMatrix} }

// PerRow starts row i of a product from bias[i].
func PerRow[T Float](bias []T) Start[T] { return Start[T]{data: bias, rowStep: 1, mode: fromColumn} }

// Gemm sets c = start + a b. The rows of b and c must be contiguous, a must have at least one column,
// and c must overlap neither a nor b. It does no cache blocking, so b should fit in the L2 cache.
func Gemm[T Float](c, a, b Matrix[T], start Start[T]) {
	m, n, k := c.Rows, c.Cols, a.Cols
	if m == 0 || n == 0 {
		return
	}
	if a.Rows != m || b.Cols != n || b.Rows != k || k < 1 || b.ColStep != 1 || c.ColStep != 1 {
		panic("kernel: matrix shapes do not agree")
	}
	// The assembly checks no bounds, so these lines index the last element that it will touch.
	_ = c.Data[(m-1)*c.RowStep+n-1]
	_ = a.Data[(m-1)*a.RowStep+(k-1)*a.ColStep]
	_ = b.Data[(k-1)*b.RowStep+n-1]
	switch start.mode {
	case fromZero:
		start.data = c.Data
	case fromMatrix:
		_ = start.data[(m-1)*start.rowStep+n-1]
	case fromColumn:
		_ = start.data[m-1]
	}
	if active != Portable {
		vectorGemm(&c, &a, &b, &start)
		return
	}
	for i := range m {
		row := c.Row(i)
		switch start.mode {
		case fromZero:
			clear(row)
		case fromMatrix:
			copy(row, start.data[i*start.rowStep:])
		case fromColumn:
			for j := range row {
				row[j] = start.data[i]
			}
		}
		addRows(row, a.Data[i*a.RowStep:], a.ColStep, b)
	}
}

// Combine sets dst to bias, or to zeros if that is nil, plus the rows of a matrix
// weighted by x. It is Gemm for one row, with less to set up.
func Combine(dst, bias, x, rows []float64, rowStep int) {
	if active == Portable {
		clear(dst[copy(dst, bias):])
		addRows(dst, x, 1, Matrix[float64]{Data: rows, Rows: len(x), Cols: len(dst), RowStep: rowStep, ColStep: 1})
		return
	}
	_ = rows[(len(x)-1)*rowStep+len(dst)-1]
	start, mode := dst, fromZero
	if bias != nil {
		start = bias[:len(dst):len(bias)]
		mode = fromMatrix
	}
	vectorCombine(&dst[0], &x[0], &rows[0], &start[0], len(dst), len(x), rowStep, mode)
}

// addRows adds the rows of b to dst, row l weighted by weights[l*step].
func addRows[T Float](dst, weights []T, step int, b Matrix[T]) {
	l := 0
	for ; l+4 <= b.Rows; l += 4 {
		w0 := weights[l*step]
		w1 := weights[(l+1)*step]
		w2 := weights[(l+2)*step]
		w3 := weights[(l+3)*step]
		b0 := b.Row(l)[:len(dst)]
		b1 := b.Row(l + 1)[:len(dst)]
		b2 := b.Row(l + 2)[:len(dst)]
		b3 := b.Row(l + 3)[:len(dst)]
		for j, sum := range dst {
			dst[j] = sum + w0*b0[j] + w1*b1[j] + w2*b2[j] + w3*b3[j]
		}
	}
	for ; l < b.Rows; l++ {
		weight := weights[l*step]
		for j, v := range b.Row(l)[:len(dst)] {
			dst[j] += weight * v
		}
	}
}
