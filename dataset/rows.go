package dataset

import (
	"fmt"
	"slices"
)

// WriteRows is [Write] for a table held row by row. A column whose cells are
// all float64 or int64 is written as numbers, and any other as labels.
func WriteRows(path string, header []string, rows [][]any) error {
	if slices.ContainsFunc(rows, func(row []any) bool { return len(row) != len(header) }) {
		return fmt.Errorf("each row needs %d cells", len(header))
	}
	columns := make([]Series, len(header))
	for c := range columns {
		column := Series{Header: header[c]}
		for _, row := range rows {
			switch cell := row[c].(type) {
			case float64:
				column.Numbers = append(column.Numbers, cell)
			case int64:
				column.Numbers = append(column.Numbers, float64(cell))
			}
		}
		if len(column.Numbers) < len(rows) {
			column.Numbers = nil
			for _, row := range rows {
				column.Labels = append(column.Labels, fmt.Sprint(row[c]))
			}
		}
		columns[c] = column
	}
	return Write(path, columns)
}
