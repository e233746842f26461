package mailutils

import (
	"fmt"
	"log/slog"

	"github.com/grecs-go/grecs/internal/model/report"
)

// This file keeps the passwords for SQL and LDAP out of the logs of a program that prints its configuration.

// printableAccounts has the fields of Accounts, but not its methods, so that printing it does not call Format again.
type printableAccounts Accounts

// masked returns a copy of a with a mask in place of each secret that is set.
func (a Accounts) masked() printableAccounts {
	for _, secret := range []*string{&a.SQL.Passwd, &a.LDAP.Passwd, &a.LDAP.URL} {
		if *secret != "" {
			*secret = report.Mask
		}
	}
	return printableAccounts(a)
}

// Format implements [fmt.Formatter], and prints the accounts without their passwords.
//
// Take care with the fields SQL and LDAP. Their types can have no methods,
// so each shows its password if you print that field by itself.
func (a Accounts) Format(f fmt.State, verb rune) {
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), a.masked())
}

// LogValue implements [slog.LogValuer], and logs the accounts without their passwords.
//
// A struct that embeds Accounts gets this method too. Such a struct is
// then logged as its accounts alone, unless it has a LogValue method of its own.
func (a Accounts) LogValue() slog.Value { return slog.AnyValue(a.masked()) }

// Format does nothing, and is not meant to be called.
//
// A struct that embeds Accounts would get its method Format, and package fmt would then print only the accounts.
// If the struct embeds Common too, the name Format is ambiguous, so it gets neither method, and is printed in full.
func (Common) Format() {}
