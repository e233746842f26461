// Empty does nothing: its run is the least that a Go program takes.
package main

func main() {}
