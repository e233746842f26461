package mailutils_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"

	"github.com/grecs-go/grecs/daemon/mailutils"
)

func ExampleService_Listeners() {
	var config struct {
		mailutils.Common
		mailutils.Service
	}
	loader, err := mailutils.NewLoader("imap4d", "3.19")
	if err != nil {
		log.Fatal(err)
	}
	err = loader.Unmarshal(context.Background(), []byte(`
		tls { ssl-certificate-file /etc/mail.pem; }
		server 127.0.0.1 { tls-mode no; }
		server 127.0.0.1:143 { }
		server *:1143 { timeout 60; acl { deny 192.0.2.0/24; } }
		server *:1144 { acl { ifexec any /bin/ask; } }
	`), &config)
	if err != nil {
		log.Fatal(err)
	}
	listeners, err := config.Listeners("imap4d", "3.19")
	if err != nil {
		log.Fatal(err)
	}
	for _, l := range listeners {
		admitted, _ := l.Admits(netip.MustParseAddr("192.0.2.7"), nil)
		fmt.Println(l.Network, l.Address, l.TLSMode, l.Timeout, admitted)
	}
	// Output:
	// tcp 127.0.0.1:143 no 30m0s true
	// tcp :1143 ondemand 1m0s false
	// tcp :1144 ondemand 30m0s false
}
