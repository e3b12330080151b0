package table

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	dayFirst   = "day-first"
	monthFirst = "month-first"
)

// A timestamp is a date and time as it was written.
type timestamp struct {
	year, month, day int
	// ambiguous is true if day and month may be the other way round.
	ambiguous bool
	clock     time.Duration // since midnight, in UTC if an offset was written
}

// time returns the instant, with an ambiguous day and month swapped on request, and whether the date exists.
func (s timestamp) time(swap bool) (time.Time, bool) {
	if swap && s.ambiguous {
		s.month, s.day = s.day, s.month
	}
	date := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	return date.Add(s.clock), date.Day() == s.day && int(date.Month()) == s.month
}

// Times returns a column of dates, with the zero time for each missing one. Numbers and date cells are rounded to
// the second, since their last digits are noise.
// Times without an offset are taken as UTC. It reads ISO 8601, day or month
// first, month names, yyyymmddhhmm, Unix times and a spreadsheet's day numbers.
func (t *Table) Times(column int) ([]time.Time, error) { return t.times(column, -1, false) }

// Instants is Times for the samples of a time series, where only the time between rows matters. It keeps fractions of
// a second, and does not ask for the order of day and month if all rows have one date. clock is a column with the time
// of day, or -1.
func (t *Table) Instants(column, clock int) ([]time.Time, error) { return t.times(column, clock, true) }

func (t *Table) times(column, clock int, samples bool) ([]time.Time, error) {
	stamps := make([]timestamp, len(t.rows))
	oneDate := samples
	order := t.options.Dates
	ambiguousRow := -1 // the first row whose date depends on the order
	for row := range stamps {
		text, kind := t.cell(row, column)
		if Missing(text) {
			continue
		}
		s, ok := scanStamp(text)
		if !ok {
			s, ok = scanNumericStamp(text)
			kind = dateCell
		}
		if !ok {
			return nil, t.Errorf(row, column, "%s is not a date: write it as 2024-01-31 13:50", quote(text))
		}
		if kind == dateCell && !samples {
			s.clock = s.clock.Round(time.Second)
		}
		// A date with a time of its own needs no second one.
		if clock >= 0 && s.clock == 0 {
			if s.clock, ok = Clock(t.Text(row, clock)); !ok {
				return nil, t.Errorf(row, clock, "%s is not a time of day: write it as 13:50:00",
					quote(t.Text(row, clock)))
			}
		}
		stamps[row] = s
		oneDate = oneDate && s.day == stamps[0].day && s.month == stamps[0].month && s.year == stamps[0].year
		switch {
		case !s.ambiguous || order != "":
		case s.day > 12:
			order = dayFirst
		case s.month > 12:
			order = monthFirst
		case s.day != s.month && ambiguousRow < 0 && !strings.Contains(text[:3], "."):
			ambiguousRow = row // dates with dots always have the day first
		}
	}
	if order == "" && oneDate {
		ambiguousRow = -1
	}
	if order == "" && ambiguousRow >= 0 {
		order = orderByMidnights(stamps)
	}
	if order == "" && ambiguousRow >= 0 {
		err := t.Errorf(ambiguousRow, column, "%s is ambiguous, since the day or the month may come first: "+
			"set the option dates to %s or %s", quote(t.Text(ambiguousRow, column)), dayFirst, monthFirst)
		return nil, withOption(err, "dates")
	}
	times := make([]time.Time, len(stamps))
	for row, s := range stamps {
		if s.year == 0 {
			continue
		}
		var ok bool
		if times[row], ok = s.time(order == monthFirst); !ok {
			return nil, t.Errorf(row, column, "%s",
				strings.TrimSpace(quote(t.Text(row, column))+" is not a valid date "+order))
		}
	}
	return times, nil
}

// orderByMidnights returns the order of day and month in which a series is continuous across
// a midnight. It returns "" if that holds for both orders or for neither.
func orderByMidnights(stamps []timestamp) string {
	continuous := func(swap bool) bool {
		for i := 1; i < len(stamps); i++ {
			before, _ := stamps[i-1].time(swap)
			after, _ := stamps[i].time(swap)
			newDate := stamps[i].day != stamps[i-1].day || stamps[i].month != stamps[i-1].month
			if stamps[i].ambiguous && newDate && after.Sub(before).Abs() <= time.Hour {
				return true
			}
		}
		return false
	}
	switch day, month := continuous(false), continuous(true); {
	case day && !month:
		return dayFirst
	case month && !day:
		return monthFirst
	}
	return ""
}

// IsDate reports whether a text is a date of three parts, which a time may follow.
func IsDate(text string) bool {
	_, ok := scanStamp(text)
	return ok
}

// ParseTime reads one date whose day and month are unambiguous, such as one in ISO 8601.
func ParseTime(text string) (time.Time, bool) {
	s, ok := scanStamp(text)
	at, valid := s.time(false)
	return at, ok && valid && !s.ambiguous
}

// europeanZones holds the offsets of those names of zones that have one meaning.
var europeanZones = map[string]string{
	"WET": "+00", "WEST": "+01", "CET": "+01", "CEST": "+02", "EET": "+02", "EEST": "+03", "MEZ": "+01", "MESZ": "+02",
}

// Clock reads a time of day such as "13:50" or "1:50:00 PM", and subtracts any offset from UTC.
func Clock(text string) (time.Duration, bool) {
	text = strings.ToUpper(text)
	hour, text := cutDigits(text)
	if len(hour) == 0 || len(hour) > 2 || !strings.HasPrefix(text, ":") {
		return 0, false
	}
	minute, text := cutDigits(text[1:])
	h := smallInt(hour)
	m := smallInt(minute)
	seconds := 0.0
	if strings.HasPrefix(text, ":") {
		rest := strings.TrimLeft(text[1:], "0123456789.,")
		digits := strings.Replace(text[1:len(text)-len(rest)], ",", ".", 1)
		var err error
		if seconds, err = strconv.ParseFloat(digits, 64); err != nil {
			return 0, false
		}
		text = rest
	}
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "AM") || strings.HasPrefix(text, "PM") {
		h %= 12
		if text[0] == 'P' {
			h += 12
		}
		text = strings.TrimSpace(text[2:])
	}
	if h > 24 || len(minute) != 2 || m > 59 || seconds >= 61 {
		return 0, false
	}
	clock := time.Duration(h*60+m)*time.Minute + time.Duration(math.Round(seconds*1e9))
	zone := strings.TrimPrefix(strings.TrimPrefix(text, "UTC"), "GMT")
	zone = cmp.Or(europeanZones[zone], zone)
	if zone == "" || zone == "Z" {
		return clock, true
	}
	for _, layout := range []string{"-07:00", "-0700", "-07"} {
		if at, err := time.Parse(layout, zone); err == nil {
			_, offset := at.Zone()
			return clock - time.Duration(offset)*time.Second, true
		}
	}
	return 0, false
}

// scanStamp reads a date of three parts, which a time may follow.
func scanStamp(text string) (s timestamp, ok bool) {
	const minLength, maxLength = len("1/2/24"), 48
	if len(text) < minLength || len(text) > maxLength {
		return s, false
	}
	var parts [3]string
	for i := range parts {
		if i > 0 {
			rest := strings.TrimLeft(text, "-/., ")
			if rest == text && isDigit(parts[i-1][0]) == (rest != "" && isDigit(rest[0])) {
				return s, false
			}
			text = rest
		}
		parts[i], text = cutDigits(text)
		if parts[i] == "" {
			end := strings.IndexAny(text, "-/., 0123456789")
			if i == 2 || end < 3 || monthNamed(text[:end]) == 0 {
				return s, false
			}
			parts[i], text = text[:end], text[end:]
		}
	}
	a := parts[0]
	b := parts[1]
	c := parts[2]
	switch {
	case !isDigit(a[0]):
		s = timestamp{year: parseYear(c), month: monthNamed(a), day: smallInt(b)}
	case len(a) == 4:
		s = timestamp{year: parseYear(a), month: smallInt(b) + monthNamed(b), day: smallInt(c)}
	default:
		s = timestamp{
			year:      parseYear(c),
			month:     smallInt(b) + monthNamed(b),
			day:       smallInt(a),
			ambiguous: isDigit(b[0]),
		}
	}
	text = strings.TrimLeft(text, " T_,")
	if text != "" {
		if s.clock, ok = Clock(text); !ok {
			return s, false
		}
	}
	lower := min(s.day, s.month)
	higher := max(s.day, s.month)
	return s, s.year > 0 && lower >= 1 && lower <= 12 && higher <= 31
}

// scanNumericStamp reads a date that is written as one number. The size of the number decides its meaning.
func scanNumericStamp(text string) (timestamp, bool) {
	for _, layout := range []string{
		"20060102", "2006010215", "200601021504", "20060102150405", "20060102 1504", "20060102 15:04", "20060102_1504",
		"20060102T150405",
	} {
		if at, err := time.Parse(layout, text); err == nil && at.Year() >= 1900 && at.Year() < 2100 {
			return stampOf(at), true
		}
	}
	n, ok := scanNumber(text)
	v, _ := n.value(n.ambiguous, 0)
	switch {
	case !ok || n.suffix != "":
	case v >= 20_000 && v < 80_000: // a spreadsheet's days, from 1954 to 2119
		return stampOf(fromSerial(v, false)), true
	case v >= 5e8 && v < 4e9: // Unix seconds, from 1985 to 2096
		return stampOf(time.UnixMicro(int64(math.Round(v * 1e6))).UTC()), true
	case v >= 5e11 && v < 4e12: // Unix milliseconds
		return stampOf(time.UnixMicro(int64(math.Round(v * 1e3))).UTC()), true
	case v >= 5e14 && v < 4e15: // Unix microseconds
		return stampOf(time.UnixMicro(int64(v)).UTC()), true
	case v >= 5e17 && v < 4e18: // Unix nanoseconds, as pandas counts
		return stampOf(time.UnixMicro(int64(math.Round(v / 1e3))).UTC()), true
	}
	return timestamp{}, false
}

// fromSerial converts a spreadsheet's count of days, to the millisecond.
func fromSerial(days float64, from1904 bool) time.Time {
	const unixEpoch, days1900To1904 = 25569, 1462
	if from1904 {
		days += days1900To1904
	}
	return time.UnixMilli(int64(math.Round((days - unixEpoch) * 86400e3))).UTC()
}

func stampOf(at time.Time) timestamp {
	return timestamp{year: at.Year(), month: int(at.Month()), day: at.Day(), clock: at.Sub(at.Truncate(24 * time.Hour))}
}

func cutDigits(text string) (digits, rest string) {
	end := 0
	for end < len(text) && isDigit(text[end]) {
		end++
	}
	return text[:end], text[end:]
}

// smallInt returns the value of up to four digits, and 0 for anything else.
func smallInt(digits string) int {
	if len(digits) > 4 {
		return 0
	}
	n, _ := strconv.Atoi(digits)
	return n
}

// parseYear returns a year, or 0 if it is implausible. Two digits mean a year from 1970 to 2069.
func parseYear(digits string) int {
	switch n := smallInt(digits); {
	case len(digits) == 2:
		return 1970 + (n+30)%100
	case n >= 1800 && n < 2300:
		return n
	}
	return 0
}

// monthNamed returns the number of an English month, given by at least three letters, or 0.
func monthNamed(word string) int {
	for month := time.January; month <= time.December && len(word) >= 3; month++ {
		if name := month.String(); len(word) <= len(name) && strings.EqualFold(word, name[:len(word)]) {
			return int(month)
		}
	}
	return 0
}
