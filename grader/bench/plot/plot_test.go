package plot

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{0: "0", 0.756: "0.756", 12.34: "12.3", 999.4: "999", 999.6: "1k", 1_250_000: "1.25M", 5e12: "5000G"} {
		assert.Equal(t, want, Number(v))
	}
}

func TestLogGrid(t *testing.T) {
	grid := func(values ...float64) []float64 { return logGrid([]Series{{Values: values}}) }
	assert.Equal(t, []float64{2, 5, 10, 20}, grid(3, 0, 20))
	assert.Equal(t, []float64{10, 100, 1000, 10000}, grid(40, 9000))
	assert.Equal(t, []float64{5, 10}, grid(5, 5))
	assert.Equal(t, []float64{1, 10}, grid(0))
}

func TestOddDataDrawsOnlyNumbersAndText(t *testing.T) {
	rows := []Series{{Name: "<a>&", Values: []float64{0}}}
	for _, svg := range [][]byte{
		Lines{Ticks: []string{"1"}, Shaded: 1, Series: rows, Format: Number}.SVG(), Bars{Rows: rows, Format: Number}.SVG(), Shares{Rows: rows}.SVG(),
	} {
		assert.NotRegexp(t, `NaN|Inf|%!|"-`, string(svg))
		assert.Contains(t, string(svg), ">&lt;a&gt;&amp;<")
	}
}
