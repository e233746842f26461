package include_test

import (
	"context"
	"fmt"
	"testing/fstest"

	"github.com/grecs-go/grecs/include"
)

func ExampleFiles() {
	files := include.Files{
		Dirs: include.StandardDirs("/usr", "app", "1.0"),
		FS: fstest.MapFS{
			"usr/share/app/include/pp-setup": {},
			"etc/app.d/b.conf":               {},
			"etc/app.d/more/a.conf":          {},
			"etc/app.d/.hidden.conf":         {},
		},
	}
	fmt.Println(files.Dirs)
	fmt.Println(files.Search("pp-setup"))
	fmt.Println(files.Glob(context.Background(), "/etc/app.d/**/*.conf", 100))
	// Output:
	// [/usr/share/app/1.0/include /usr/share/app/include]
	// /usr/share/app/include/pp-setup
	// [/etc/app.d/b.conf /etc/app.d/more/a.conf] <nil>
}
