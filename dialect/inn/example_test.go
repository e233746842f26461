package inn_test

import (
	"fmt"
	"log"

	"github.com/grecs-go/grecs/dialect/inn"
)

func Example() {
	// The file holds:
	//
	//	port: 119
	//	streaming: true
	//
	//	group europe {
	//	    newsgroups: [ comp.* news.* ]
	//	    peer oslo { port: 433 }
	//	    peer lyon { streaming: off }
	//	}
	top, err := inn.ParseFile("testdata/peers.conf")
	if err != nil {
		log.Fatal(err)
	}

	// A peer inherits each parameter that it does not set from the groups around it.
	for peer := range top.Groups("peer") {
		port, _ := peer.Int("port")
		streaming, _ := peer.Bool("streaming")
		newsgroups, _ := peer.List("newsgroups")
		fmt.Println(peer.Tag(), port, streaming, newsgroups)
	}
	// Output:
	// oslo 433 true [comp.* news.*]
	// lyon 119 false [comp.* news.*]
}
