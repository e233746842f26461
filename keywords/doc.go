// Code generated from docs/structs.md by go generate. DO NOT EDIT.

// Package keywords describes the statements that a program accepts.
//
// A [Table] comes from struct tags ([For]), from code ([Table.With]) or from a daemon's --config-help text
// ([ParseHelp]). It decodes a tree into Go values, checks a tree, and prints help.
//
// Each exported field of a struct is a keyword, named as the field in kebab case unless its tag says
// otherwise. The file docs/structs.md in this module also describes hooks and secrets.
//
// # Struct tags
//
// A struct tag changes how a field is read. It has nothing to do with a block's tag, which is the web
// in server web { ... }. For example:
//
//	Port uint16 `grecs:"listen-port,required" doc:"Listen on this port"` // listen-port 80;
//	Mode string `enum:"fast|safe" default:"safe"`                        // mode fast;
//
// These are the struct tags:
//
//   - grecs:"name": This is the keyword. grecs:"-" skips the field.
//   - grecs:"allow|deny": Several keywords fill this one field, in the order of the file. To learn
//     which of them was used, make the element a struct, and give one of its fields the option
//     keyword.
//   - arg:"file", doc:"...": These are the name of the value and the description of the keyword,
//     for --config-help. This struct tag is not the option arg below.
//   - default:"30": This is used if the keyword is absent and the field is zero. It also works inside
//     repeated blocks. A string needs no quotes, and a list is written (a, b).
//   - enum:"a|b": Only these words are allowed, with exactly these capitals. An integer field gets the
//     index of the word.
//   - deprecated:"use x": The keyword draws a warning with this advice.
//   - formerly:"old-name": The keyword has been renamed. The old name still loads, with a warning that
//     suggests the new name. The help shows only the new name.
//   - ref:".component": The value must be the tag of a block at that path, here a component block.
//   - port:"25": A keywords.SockAddr that names only a host gets this port.
//
// Options follow the name, after commas, as in grecs:"port,required" or grecs:",required":
//
//   - required: The keyword must be given. If it is in a nested struct, that block is required too,
//     unless the field for the block is a pointer.
//   - hidden: The field is left out of the help, whether it is a keyword, a block's tag or a value.
//   - deprecated: The keyword draws a warning.
//   - flag: The keyword with no value sets the bool to true, as in clear;.
//   - secret: The value is kept out of messages.
//   - accumulate: Repeated statements add to the slice. Without it, the last statement replaces the
//     others, with a warning if they are in the same layer.
//   - merge: In a slice of blocks, the blocks that have the same tag become one element, even within
//     one file. Tags are compared after they are converted, so the numbers 8 and 010 are the same.
//   - replace: A later block replaces an earlier one, with which it would otherwise be merged.
//     On a field whose type has UnmarshalGrecs, the option applies to statements too, and that method
//     is called only for the last one.
//   - unique: No two blocks or statements may have the same value for this field, which must also have
//     the option tag or arg.
//   - variadic: The slice takes all the remaining values, as in event create delete;.
//   - rest: The field takes the statements that no other field does. It is a []*tree.Node, or a map
//     from keywords to values.
//   - block: The struct must be written as a block, and not as a statement. If the field's type has
//     UnmarshalGrecs, this option makes the help show a block.
//   - tag: The field takes a value of the block's tag, such as web in server web { ... }.
//   - arg: The struct is a statement, whose values fill the arg fields in order. So the fields Host
//     and Port read relay example.org 25;, if both have this option. The first value must be given.
//     The others are optional, unless they have the option required.
//   - clause: The field's keyword is a word within the statement, and the field takes the value after
//     that word. So a field From takes the address in allow from 10.0.0.1;. A bool field is set by the
//     word alone. Clauses must come in the order of the fields.
//   - extra: The field has no keyword of its own. It takes one more value from the statement that
//     fills the field before it. So the fields User and Group read user NAME GROUP;, if Group has
//     this option. The earlier field must be one that takes a single value, as User does, or the last
//     clause of its struct.
//   - keyword: The field, a string, is set to the keyword that was used, such as allow or deny.
//
// # Values
//
// A field's type says what its statement may have. For example, a []time.Duration reads retry (10,
// 1m30s);.
//
//   - string, []byte: Any string.
//   - integers: A decimal number, a hexadecimal one after 0x, or an octal one after 0. A number that
//     does not fit is an error.
//   - floats: A finite decimal number, with an optional exponent.
//   - bool: yes, true, t or 1, or else no, false, nil or 0, in any case. To allow the keyword with no
//     value, use the option flag. Even then, debug $DEBUG; is an error if that variable is empty.
//   - time.Duration: A number of seconds, or a time such as 1m30s. A type of your own, as in type Wait
//     time.Duration, is read as a plain integer.
//   - fs.FileMode: An octal number with a leading 0, such as 04755. 644 is read as a decimal number,
//     and draws a warning.
//   - keywords.Size: A number of bytes, such as 512, 10k, 4MiB or 1G. k, M, G and T are powers of
//     1024, but kB and MB are powers of 1000.
//   - net.HardwareAddr: An address such as 00:1a:2b:3c:4d:5e.
//   - net.IPMask: A mask such as 255.255.255.0.
//   - netip.Addr: An IP address, with or without brackets.
//   - netip.Prefix, net.IPNet: An address alone, or followed by /LENGTH or /DOTTED.MASK.
//   - keywords.SockAddr: host:port, :port, port, [v6]:port or /path, or an address after unix:,
//     unix://, inet://, inet4:// or inet6://. The port may be a service name. Nothing is looked up
//     until you call net.Listen(a.Network(), a.String()).
//   - url.URL: Whatever url.Parse accepts.
//   - keywords.Facility: A syslog facility, such as daemon or LOG_LOCAL3, or its number.
//   - wordsplit.Command: A command line. An unclosed quote in it is an error.
//   - keywords.Secret: Any string. It is a secret, and shows as *** in fmt, slog and JSON. Its method
//     Reveal returns the string, and grecs.Marshal writes the string too. Reading *** back from JSON
//     is an error. A type that embeds Secret is secret too.
//   - keywords.At[T]: A T. Its position is kept in the field Span, for your own messages.
//   - tree.Value, *tree.Node: One value, or the whole statement or block, which is not converted.
//   - an encoding.TextUnmarshaler: Whatever it accepts. If its error has a method TextOffset() int,
//     the message points at that offset within the value.
//   - a slice or an array of these: A list. A single value counts as a list of one.
//   - a pointer to these: The same as without the pointer. It stays nil if the keyword is absent.
//
// If the statement for a field of one of these types is repeated, the last one is used. To collect
// them all in a slice, use the option accumulate.
//
// # Blocks, and statements with several values
//
// A nested struct is a block. So the field Log struct{ Level int } reads log { level 2; }.
//
//   - a struct: A block. If it is repeated, the blocks are merged.
//   - a pointer to a struct: A block that may be absent.
//   - a slice of structs: Any number of blocks or statements, each of which becomes one element.
//   - map[K]T: Statements or blocks whose first value is the key. T takes the rest, as in host a { ...
//     } or alias q QUIT;.
//   - a struct of arg fields: A statement with several values, such as path /srv recursive 2;.
package keywords
