"""A script whose own names are those of Python's. names.txt is what Python 2.7 prints for it."""
import itertools, math, os, os.path, Queue, random, struct, sys, thread as threads
from StringIO import *

reload(sys)
sys.setdefaultencoding("utf8")
sys.stdout = os.fdopen(sys.stdout.fileno(), "w", 0)

print map(None, [1, 2], [3]), filter(lambda c: c != "b", "abc"), [i for i in range(2)], apply(max, (1, 2))
for i in range(3):
    pass
list, str, repr, iter = [], "text", 1, 2
lat, long = 45, 9
table = {1: 2}
print range(2), table.keys(), `long`, lat, unicode(5), [pair for pair in itertools.izip("a", table.iterkeys())]
range = 30
print [i for i in xrange(2)], range

def filter(reading):
    return reading + 1
print filter(1)

def queued():
    queue = Queue.Queue()
    queue.put(StringIO("a").read())
    return queue.get()
print queued(), threads.get_ident() != 0

class Hop(object):
    def __init__(self, next):
        self.next = next
    def __div__(self, parts):
        return "divided"
    def __nonzero__(self):
        return False
class Count:
    left = 2
    def __iter__(self):
        return self
    def next(self):
        if not self.left:
            raise StopIteration
        self.left -= 1
        return self.left
print Hop(Hop(7)).next.next, Hop(1) / 2, bool(Hop(1)), Count().next(), [n for n in Count()], (c for c in "x").next()

print math.ceil(6.5) / 2, math.floor(2.5), random.randint(1e3, 1e3), len("C:\users\New"), len(u"\u00e9"), len(ur"\d")

out = open("samples.bin", "wb")
out.write(struct.pack("3B", 0xC3, 0xA9, 200))
out.close()
samples = open("samples.bin", "rb")
print os.path.getsize("samples.bin"), struct.unpack("2B", samples.read(2)), struct.unpack_from("B", "a" + samples.read(), 1)

out = open("settings.py", "w")
out.write("half = 7 / 2\nprint 'read', half\n")
out.close()
execfile("settings.py")
print half

global half
def count():
    "Counts."
    if half:
        global half
        half += 1
count()
print half, count.__doc__, b"a" + struct.pack("B", 98), br"\u", b"\u" == "\u"

class Tee:
    def write(self, text, out=sys.stdout):
        out.write(text)
sys.stdout = Tee()
print "no flush",
