// Code generated from docs/structs.md by UPDATE=1 go test ./docs. DO NOT EDIT.

// Package keywords describes the statements that a program accepts.
//
// A [Table] comes from struct tags ([For]), from code ([Table.With]) or from a daemon's --config-help text
// ([ParseHelp]). It decodes a tree into Go values, checks a tree, and prints help.
//
// Each exported field of a struct is a keyword, named as the field in kebab case unless its tag says
// otherwise. The file docs/structs.md in this module lists the types that a field may have.
//
// # Struct tags
//
//   - grecs:"name": This is the keyword. grecs:"-" skips the field.
//   - grecs:"allow|deny": Several keywords fill this one field, in the order of the file.
//   - arg:"file", doc:"...": These are the name of the value and the description of the keyword,
//     for --config-help.
//   - default:"30": This is used if the keyword is absent and the field is zero. It also works inside
//     repeated blocks. A string needs no quotes, and a list is written (a, b).
//   - enum:"a|b": Only these words are allowed, with exactly these capitals. An integer field gets the
//     index of the word.
//   - deprecated:"use x": The keyword draws a warning with this advice.
//   - formerly:"old-name": The old keyword still loads, with a warning whose fix is the new one.
//     The help shows only the new one.
//   - port:"25": A keywords.SockAddr that names only a host gets this port.
//
// Options follow the name, after commas, as in grecs:"port,required" or grecs:",required":
//
//   - required: The keyword must be given. If it is in a nested struct, that block is required too,
//     unless the field for the block is a pointer.
//   - hidden: The keyword, tag or value is left out of the help.
//   - deprecated: The keyword draws a warning.
//   - flag: The keyword with no value sets the bool to true, as in clear;.
//   - secret: The value is kept out of messages.
//   - accumulate: Repeated statements add to the slice. Without it, the last statement replaces the
//     others.
//   - merge: In a slice of blocks, those that have the same tag are merged in order, even within one
//     file.
//   - replace: A later block replaces an earlier one. Without it, the two are merged.
//   - variadic: The slice takes all the remaining values, as in event create delete;.
//   - rest: The field takes the statements that no other field does. It is a []*tree.Node, or a map
//     from keywords to values.
//   - block: The struct must be written as a block, and not as a statement. For a type with
//     UnmarshalGrecs, it says that this reads a block, so that the help shows one.
//   - tag: The field takes a value of the block's tag, such as web in server web { ... }.
//   - arg: The field takes the next value of the statement. All but the first such field are optional,
//     unless they are required.
//   - clause: The field takes the value that follows a certain word in the statement, such as from in
//     allow from 10.0.0.1;. A bool field is set by the word alone. Clauses must come in the order of
//     the fields.
//   - extra: The field takes a further value of the statement that the field before it reads, such as
//     the group in user NAME GROUP;. That field must take one value, or be the last clause.
//   - keyword: The field, a string, is set to the keyword that was used, such as allow or deny.
package keywords
