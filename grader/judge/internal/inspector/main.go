// Command inspector answers an inspect.Request.
package main

import (
	"lockgrade/grader/judge/internal/channel"
	"lockgrade/grader/judge/internal/inspect"
	"lockgrade/grader/source"
)

func main() {
	request := channel.Receive[inspect.Request]()
	std := source.ExportImporter(request.Exports)
	for _, part := range request.Parts {
		channel.Send(part.Report(request.Kit, std))
	}
}
