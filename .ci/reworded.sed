# Messages whose wording has changed since a release. .ci/releases applies this to that release's tests.
s/a value is expected/give a value/
s/cannot go with/cannot be used with/
s/used with a schema/used with .schema/
s/takes for an overflow/reports as an overflow/
s/\(limit of [0-9]*\) folders/\1 directories/
s/\(a\|the\|working\|root\) folder/\1 directory/
s/an include cannot stand/an include is not allowed/
s/a value must stand on each side/',' needs a value on each side/
