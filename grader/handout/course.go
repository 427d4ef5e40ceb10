package handout

import (
	"lockgrade"
	"lockgrade/grader/course"
)

// WriteCourse writes a course in dir for editing, as a Go module so that editors
// and go test work there. If a file there differs from the course's file of
// that name, it writes nothing.
func WriteCourse(c *course.Course, dir string) error {
	files, err := c.Files()
	if err != nil {
		return err
	}
	goVersion, err := lockgrade.GoVersion()
	if err != nil {
		return err
	}
	for name, tmpl := range map[string]string{"go.mod": "lockgrade.mod", "README.md": "course.md"} {
		if files[name], err = render(tmpl, goVersion); err != nil {
			return err
		}
	}
	return writeNew(dir, files)
}
