package table

// View returns some columns of a table, with the given rows in that order. A row of -1 is empty.
// The view shares the cells, and has its own copy of the columns' descriptions.
func (t *Table) View(rows, columns []int) *Table {
	view := &Table{Path: t.Path, Sheet: t.Sheet, Preamble: t.Preamble, whole: t}
	view.grid, view.options, view.numeric = t.grid, t.options, t.numeric
	view.rows = make([]int32, len(rows))
	for i, row := range rows {
		view.rows[i] = -1
		if row >= 0 {
			view.rows[i] = t.rows[row]
		}
	}
	for _, c := range columns {
		view.Columns = append(view.Columns, t.Columns[c])
	}
	return view
}
