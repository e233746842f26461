// Empty does nothing, so its run time is the least that a Go program can take.
package main

func main() {}
