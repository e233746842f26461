// Direvent is a port of GNU Direvent 5.2 for Linux. It runs commands when files change.
//
//	go run ./examples/direvent [OPTION]... [FILE]
//
// It reads an existing direvent.conf, and differs from the original in these ways:
//
//   - It always stays in the foreground, and logs to standard error. A file that asks otherwise draws a warning.
//     It has no -F, -l, -P, -T or -u.
//   - It reloads on SIGHUP. After a mistake, or a change of the global user, the old watchers go on.
//   - It refuses a file in which the original would skip a keyword, an event or a user that it does not know.
//   - A file's name is never run as shell code, and its quotes and backslashes are only text.
//   - A recursive watcher enters every directory, whatever its patterns and events, and one that is moved in too.
//   - Paths that overlap each get their events. A single file is still watched after it has been replaced, which
//     counts as a create event.
//   - A command is killed at its timeout, with the processes that it has started. The original may wait twice as long.
//   - A command's standard input and output are /dev/null, where the original closes them. What the options
//     stdout and stderr log has no prefix.
//   - It refuses a regular expression that has a back-reference.
//   - It does not crash without a watcher, or on a path that is missing.
package main
