package keywords

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"
	"net/url"
	"reflect"
	"strconv"
	"time"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// specialKind returns the kind of t, if t is one of the types for which this package has its own rules.
// They take the place of any UnmarshalText method, and of the rules for the underlying type.
func specialKind(t reflect.Type) (schema.Kind, bool) {
	switch t {
	case reflect.TypeFor[time.Duration]():
		return schema.Duration, true
	case reflect.TypeFor[netip.Addr]():
		return schema.Addr, true
	case reflect.TypeFor[netip.Prefix](), reflect.TypeFor[net.IPNet]():
		return schema.Prefix, true
	case reflect.TypeFor[SockAddr]():
		return schema.SockAddr, true
	case reflect.TypeFor[net.HardwareAddr]():
		return schema.HardwareAddr, true
	case reflect.TypeFor[net.IPMask]():
		return schema.Mask, true
	case reflect.TypeFor[url.URL]():
		return schema.URL, true
	case reflect.TypeFor[tree.Value]():
		return schema.Value, true
	case reflect.TypeFor[fs.FileMode]():
		return schema.Mode, true
	}
	return 0, false
}

// setPrefix reads text into target, which points to a netip.Prefix or a net.IPNet.
func setPrefix(target any, text string) error {
	prefix, err := scalar.Prefix(text)
	if err != nil {
		return err
	}

	if network, ok := target.(*net.IPNet); ok {
		*network = net.IPNet{IP: prefix.Addr().AsSlice(), Mask: net.CIDRMask(prefix.Bits(), prefix.Addr().BitLen())}
	} else {
		*target.(*netip.Prefix) = prefix
	}
	return nil
}

// networkBlockShape returns the shape that reads a net.IPNet from a block with its fields, as in
//
//	network { ip 10.0.0.0; mask 255.0.0.0; }
//
// Files that have this form must keep loading. The result is nil unless t is an IPNet, or holds IPNets.
func networkBlockShape(t *schema.Type) *schema.Shape {
	if t.Go == reflect.TypeFor[net.IPNet]() {
		table, _ := For(net.IPNet{}) // that struct is valid
		return table.top()
	}
	if t.Elem == nil || t.Go.Kind() == reflect.Array {
		return nil
	}

	elem := networkBlockShape(t.Elem)
	if elem == nil {
		return nil
	}
	forms := map[schema.Kind]schema.Form{
		schema.Pointer: schema.Optional, schema.At: schema.Located, schema.List: schema.Repeated,
	}
	return &schema.Shape{Form: forms[t.Kind], Go: t.Go, Elem: elem}
}

// addressHint returns the hint for a statement that is given for dst, if dst is one of the addresses
// in package net. Those are plain structs, and so are read from blocks.
func addressHint(dst reflect.Value) string {
	if !dst.IsValid() {
		return ""
	}
	switch dst.Type() {
	case reflect.TypeFor[net.TCPAddr](), reflect.TypeFor[net.UDPAddr](), reflect.TypeFor[net.UnixAddr]():
		return "to read an address such as host:80, the program needs a keywords.SockAddr in place of " + dst.Type().String()
	case reflect.TypeFor[net.IPAddr]():
		return "to read an address, the program needs a netip.Addr or a keywords.SockAddr in place of net.IPAddr"
	}
	return ""
}

// parseURL reads a URL. Its error leaves out the url.Error around the cause, which would repeat the text.
func parseURL(text string) (url.URL, error) {
	parsed, err := url.Parse(text)
	if err != nil {
		return url.URL{}, fmt.Errorf("is not valid: %w", errors.Unwrap(err))
	}
	return *parsed, nil
}

// parseHardwareAddr reads a MAC address.
func parseHardwareAddr(text string) (net.HardwareAddr, error) {
	addr, err := net.ParseMAC(text)
	if err != nil {
		return nil, errors.New("is not a hardware address such as 00:1a:2b:3c:4d:5e")
	}
	return addr, nil
}

// parseMask reads a mask written as an address, or in hexadecimal as package net prints it.
func parseMask(text string) (net.IPMask, error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return addr.AsSlice(), nil
	}
	if mask, err := hex.DecodeString(text); err == nil && (len(mask) == net.IPv4len || len(mask) == net.IPv6len) {
		return mask, nil
	}
	return nil, errors.New("is not a mask such as 255.255.255.0")
}

// maskText is the reverse of parseMask.
func maskText(mask []byte) string {
	if addr, ok := netip.AddrFromSlice(mask); ok {
		return addr.String()
	}
	return hex.EncodeToString(mask)
}

// specialBits pairs each bit of chmod's first digit with the bit that Go has for it.
var specialBits = [...]struct{ chmod, goMode fs.FileMode }{
	{chmod: 0o4000, goMode: fs.ModeSetuid},
	{chmod: 0o2000, goMode: fs.ModeSetgid},
	{chmod: 0o1000, goMode: fs.ModeSticky},
}

// parseMode reads a file mode such as 04755.
func parseMode(v ast.Value) (fs.FileMode, error) {
	number, err := scalar.Uint(v, 32)
	if err == nil && v.Spelling().Strtol { // Mailutils reads a mode in octal, with or without a leading 0
		number, err = strconv.ParseUint(v.Text(), 8, 32)
		if err != nil {
			err = errors.New("is not an octal number")
		}
	}

	mode := fs.FileMode(number)
	for _, bit := range specialBits {
		if mode&bit.chmod != 0 {
			mode = mode&^bit.chmod | bit.goMode
		}
	}
	return mode, err
}

// checkOctal warns if v, a mode in statement n, looks like chmod's 644 but was read as a decimal number.
func (d *decoder) checkOctal(v ast.Value, n *ast.Node) {
	const modeBits = 12
	text := v.Text()
	meant, err := strconv.ParseUint(text, 8, modeBits)
	if err != nil || meant < 8 { // one digit means the same in either base
		return
	}
	spelling := v.Spelling()
	if spelling.Strtol { // parseMode has read it as octal
		return
	}

	// Most languages need a leading 0 for octal, so 644 is the mistake. INN has only decimal numbers, so
	// there 0644 is the mistake.
	hasLeadingZero := text[0] == '0'
	var hint string
	switch {
	case !spelling.StrictTypes && !hasLeadingZero:
		hint = "write 0" + text
	case spelling.StrictTypes && hasLeadingZero:
		hint = fmt.Sprintf("this syntax has no octal numbers: write %d", meant)
	default:
		return
	}

	mode, _ := parseMode(v) // the caller has read it without error
	d.log.Warnf(v.Span(), code.BadValue, hint,
		"%s: %s is a decimal number, so it gives the mode %s", report.Truncate(n.Keyword()), describe(v), modeText(mode))
}

// modeText is the reverse of parseMode.
func modeText(mode fs.FileMode) string {
	for _, bit := range specialBits {
		if mode&bit.goMode != 0 {
			mode = mode&^bit.goMode | bit.chmod
		}
	}
	return fmt.Sprintf("0%03o", uint32(mode))
}
