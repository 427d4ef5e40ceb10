package report

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// visible spells out the characters that would drive a terminal, or reorder the
// text around them. Line breaks and tabs stay.
func visible(text string) string {
	hidden := func(r rune) bool {
		const nonJoiner, joiner = '\u200c', '\u200d' // part of many names
		return !unicode.IsGraphic(r) && r != '\n' && r != '\t' && r != nonJoiner && r != joiner
	}
	text = strings.ToValidUTF8(strings.ReplaceAll(text, "\r\n", "\n"), "\ufffd")
	if !strings.ContainsFunc(text, hidden) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if hidden(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// oneLine makes text fit for a cell or a heading.
func oneLine(text string) string {
	if isOneLine(text) {
		return text
	}
	return strings.Join(strings.Fields(visible(text)), " ")
}

// isOneLine is a quick test for printable ASCII words with single spaces, which
// is nearly all the text of a class's reports.
func isOneLine(text string) bool {
	previous := byte(' ')
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == ' ' && previous == ' ' {
			return false
		}
		previous = text[i]
	}
	return previous != ' '
}

var leadingColons = regexp.MustCompile(`(?m)^([\s\pZ]*):(:)`)

// Plain makes text safe to print on a terminal, or in a CI log, whose runner
// obeys a line that starts with :: or that holds ##[.
func Plain(text string) string {
	return leadingColons.ReplaceAllString(strings.ReplaceAll(visible(text), "##[", "## ["), "$1: $2")
}

var (
	markdownSyntax = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "<", `\<`, ">", `\>`,
		"|", `\|`, "&", `\&`, "~", `\~`, "#", `\#`, "!", `\!`, "$", `\$`, "@", `\@`)
	bareLinks = strings.NewReplacer("://", `:/\/`, "www.", `www\.`)
)

// inline makes text a run of plain words in Markdown.
func inline(text string) string { return bareLinks.Replace(markdownSyntax.Replace(oneLine(text))) }

// A spreadsheet may split on semicolons too, and then a cell starts after one.
var formulaStart = regexp.MustCompile(`(^|;)([ "]*[=+\-@＝＋－＠])`)

// cell makes text something that no spreadsheet takes for a formula.
func cell(text string) string { return formulaStart.ReplaceAllString(oneLine(text), "$1'$2") }
