"""What Python 2 scripts do. habits.txt is what Python 2.7 prints for it."""
import string, struct, sys
from StringIO import StringIO

print "comma",
print "next", 7 / 2, -7 / 2, 7 / 2.0, 0.1 + 0.2, 1e20, 3.0
print "newline\n",
print "no blank"
print "dots",
sys.stdout.write("...")
print "done"
print
print("a", 1)
print ("%d items") % 3
print >>sys.stdout, "chevron", `1`, 010, 5L, 1 <> 2
n = [9]
n[0] /= 2
print n, reduce(lambda a, b: a + b, xrange(4)), range(2) + map(abs, [-3]), zip("a", "b")
table = {"k": 1}
print table.has_key("k"), table.keys()[0], [pair for pair in table.iteritems()]
for i in range(2):
	if i:
        	print "tab\there", """a
	b"""
        else:
		print "mixed"
try:
    raise ValueError, "old"
except ValueError, error:
    print error
exec "x = 1"
def first((a, b)):
    return a
print x, first((2, 3)), round(2.5), round(-0.5), round(2.675, 2), cmp(1, 2), sorted([1, 3, 2], lambda a, b: b - a)
packed = struct.pack(">H", 0x80FF) + chr(200)
print [ord(c) for c in packed], struct.unpack("3B", packed), string.atoi(string.split("12 x")[0])
out = open("table.csv", "wb", 0)
out.write("1,2\n")
print file("table.csv", "rb").read().split(","), isinstance("a", basestring), len("\d")
print "end",
