//go:build !linux

package main

import "log"

func main() { log.Fatal("direvent: this port needs the inotify of Linux") }
