// Direvent is a port of GNU Direvent 5.2 for Linux. It runs commands when files change.
//
//	go run ./examples/direvent [OPTION]... [FILE]
//
// It reads an existing direvent.conf, takes the same options, and can replace the original in its
// init script or its systemd unit. It passes the original's own tests. config.go is the part that
// uses the loader, and serve.go is the place to start reading the daemon itself.
//
// It differs from the original in these ways:
//
//   - It reloads on SIGHUP, where the original exits. After a mistake, or a change of the global user
//     or the pidfile, the old watchers go on.
//   - It refuses a file in which the original would skip a keyword, an event or a user that it does not know.
//   - It logs the loader's warnings about the file, with the priority info. Most of its other messages
//     are worded differently.
//   - A file's name is never run as shell code, and its quotes and backslashes are only text.
//   - A recursive watcher enters every directory, whatever its patterns and events, and one that is moved in too.
//   - It goes on reading events while it waits for a command, so it sees what happens in a new directory meanwhile.
//     The commands that are waiting are kept in memory, and are dropped when it stops.
//   - A link to a directory within the same recursive path is not followed, so that directory's commands
//     run once, under its own name.
//   - Paths that overlap each get their events. A single file is still watched after it has been replaced, which
//     counts as a create event.
//   - A command is killed at its timeout, with the processes that it has started. The original may wait twice as long.
//     Before it exits, the port waits for every command that is running, even one with the option nowait.
//   - A command's standard input and output are /dev/null, where the original closes them. What the options
//     stdout and stderr log has the daemon's own tag in syslog, and in the foreground is printed too.
//   - It refuses a regular expression that has a back-reference.
//   - It does not crash on a path that is missing. Without a watcher, it exits with status 2.
//   - -F takes every facility of syslog, in any letter case.
package main
