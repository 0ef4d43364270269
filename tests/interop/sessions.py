"""The sessions of scripts/interop: atmsigd is the host x of bridge.h."""
import collections
import concurrent.futures
import pathlib
import re
import select
import subprocess
import sys
import tempfile
import time

from atmsigd import Atmsigd

SD, POLL, STAT = 8, 10, 11
STATUS, CAUSE, ANSWER_TO_ENQUIRY = 0x7D, 0x08, 30

# What atmsigd logs when all is well.
ROUTINE = "Linux ATM signaling|Acting as USER|Added local ATM|open succeeded|(Active|Passive) close|ss_rel_ind$"

# How its SSCOP reports the faults that a session injects (Q.2110 Annex A).
RETRANSMISSION = "SD PDUs must be retransmitted"
NO_RESPONSE = r"Timer_NO_RESPONSE expiry|VT\(CC\)>=MaxCC"


class Failure(Exception):
    pass


def address(user):
    """As call_rig.c numbers its users."""
    return bytes.fromhex("470005800000000000000000010200%08x00" % ("abx?".index(user) + 1))


def complaint(pdu):
    """The cause of a STATUS that answers no enquiry, or None."""
    if pdu[-4] & 15 != SD or pdu[5] != STATUS:
        return None
    at = 9
    while pdu[at] != CAUSE:
        at += 4 + int.from_bytes(pdu[at + 2:at + 4], "big")
    return None if pdu[at + 5] & 127 == ANSWER_TO_ENQUIRY else pdu[at + 5] & 127


class Session:
    def __init__(self, bridge, daemon, version):
        self.bridge, self.daemon, self.version = bridge, daemon, version
        self.start = time.monotonic()
        self.transcript, self.heard, self.notes = [], [], []
        self.lose_every = {}  # by the type of PDU
        self.seen, self.lost, self.enquiries_answered = collections.Counter(), 0, 0
        self.unacknowledged = {}  # each sender's highest SD
        self.routine = [ROUTINE]

    def now(self):
        return time.monotonic() - self.start

    def follow_acknowledgements(self, sender, kind, number):
        if kind == SD:
            self.unacknowledged[sender] = max(number, self.unacknowledged.get(sender, 0))
        elif kind == STAT:
            self.unacknowledged = {end: highest for end, highest in self.unacknowledged.items()
                                   if end == sender or highest >= number}

    def passes(self, sender, pdu):
        kind = pdu[-4] & 15
        if complaint(pdu):
            raise Failure(f"{sender} sent STATUS with cause {complaint(pdu)}")
        self.enquiries_answered += kind == SD and pdu[5] == STATUS
        self.seen[sender, kind] += 1
        self.follow_acknowledgements(sender, kind, int.from_bytes(pdu[-3:], "big"))
        is_lost = kind in self.lose_every and self.seen[sender, kind] % self.lose_every[kind] == 0
        self.lost += is_lost
        return not is_lost

    def tell(self, command, is_recorded=True):
        line = f"{round(self.now() * 1e6)} {command}\n"
        self.bridge.stdin.write(line)
        self.bridge.stdin.flush()
        while (event := self.bridge.stdout.readline()) != "\n":
            if not event:
                raise Failure("the simulator has stopped")
            self.transcript.append(event)
            kind, text = event.strip().split(" ", 1)
            if kind == "heard":
                self.heard.append((text, self.now()))
            elif self.passes("the switch", bytes.fromhex(text)):
                self.daemon.pvc.send(bytes.fromhex(text))
        if is_recorded:
            self.transcript.append(line)

    def step(self):
        ready = select.select([self.daemon.pvc, self.daemon.kernel], [], [], 0.02)[0]
        if self.daemon.kernel in ready:
            self.heard.append(("x " + self.daemon.hear(), self.now()))
        if self.daemon.pvc in ready:
            if not (pdu := self.daemon.pvc.recv(4096)):
                raise Failure("atmsigd has stopped")
            if self.passes("atmsigd", pdu):
                self.tell("pdu " + pdu.hex())
        self.tell("wait", is_recorded=False)

    def wait(self, seconds):
        end = self.now() + seconds
        while self.now() < end:
            self.step()

    def expect(self, *wanted):
        """Waits for just these indications, in any order, and returns their times."""
        end = self.now() + 40
        while len(self.heard) < len(wanted) and self.now() < end:
            self.step()
        # Messages that cross would rightly draw a STATUS.
        while self.lose_every and self.unacknowledged and self.now() < end:
            self.step()
        heard, self.heard = self.heard, []
        if sorted(text for text, _ in heard) != sorted(wanted):
            raise Failure(f"expected {list(wanted)}, but heard {[text for text, _ in heard]}")
        return dict(heard)

    def agree_to_release(self):
        self.daemon.release()
        self.wait(0.1)


def be_called(s, request="call x"):
    s.tell(request)
    s.expect("x indicate", "x okay", "a ack x")


def clean(s):
    normal = 16 if s.version == "3.1" else 31

    s.daemon.call(address("a"))
    s.expect("a incoming x", "x okay")
    s.daemon.release()
    s.expect(f"a release {normal}", "x close")

    s.daemon.call(address("a"))
    s.expect("a incoming x", "x okay")
    s.tell("release")
    s.expect("x close")
    s.agree_to_release()

    s.daemon.call(address("?"))
    s.expect("x error")

    be_called(s)
    s.daemon.release()
    s.expect(f"a release {normal}", "x close")

    # As the first leaf, which the root drops; then as a later one, which leaves.
    be_called(s, "multicast x")
    s.tell("add b")
    s.expect("a ack b", "b incoming a")
    s.tell("drop x")
    s.expect("x close")
    s.agree_to_release()
    be_called(s, "add x")
    s.daemon.release()
    s.expect(f"a drop x {normal}", "x close")
    s.tell("release")
    s.expect(f"b release {normal}")


def lossy(s):
    s.lose_every = {SD: 3, POLL: 7, STAT: 5}
    s.routine.append(RETRANSMISSION)
    clean(s)
    s.lose_every = {}
    s.notes.append(f"{s.lost} frames lost")


def outage(s):
    s.routine.append(NO_RESPONSE)
    be_called(s)
    s.tell("cut")
    s.wait(10)
    s.tell("mend")
    s.wait(9)
    s.expect()
    if s.enquiries_answered == 0:
        raise Failure("no STATUS ENQUIRY was answered")
    s.tell("release")
    s.expect("x close")
    s.agree_to_release()


def silent(s):
    s.routine.append(NO_RESPONSE)
    be_called(s)
    s.wait(5)
    s.tell("cut")
    cut = s.now()
    cleared = {text: at - cut for text, at in s.expect("a release 27", "x close").items()}
    s.notes.append("the switch cleared after {a release 27:.1f} s, atmsigd after {x close:.1f} s".format(**cleared))
    if abs(cleared["a release 27"] - cleared["x close"]) > 2:
        raise Failure(s.notes[-1])
    s.agree_to_release()
    s.tell("mend")
    s.wait(4)
    be_called(s)
    s.tell("release")
    s.expect("x close")
    s.agree_to_release()


def play(s, story):
    s.tell("uni " + s.version)
    s.daemon.listen()
    s.expect("x okay")
    s.wait(1.5)
    story(s)
    s.wait(3)
    s.expect()
    s.tell("wait")
    s.bridge.stdin.close()
    if s.bridge.wait() != 0:
        raise Failure("the switch still holds a label")
    for line in s.daemon.log.read_text().splitlines():
        if not any(re.search(pattern, line) for pattern in s.routine):
            raise Failure("atmsigd logged: " + line)


def run(build, story, version, is_recorded):
    name = f"{story.__name__}-{version}"
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            [build / "bridge"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as bridge:
        s = Session(bridge, Atmsigd(pathlib.Path(folder), build / "pvc_shim.so", version, address("x")),
                    version)
        try:
            play(s, story)
        except Failure as failure:
            return False, f"FAILED  {name}: {failure}\n{''.join(s.transcript[-20:])}{s.daemon.log.read_text()}"
        finally:
            s.daemon.stop()
    if is_recorded:
        (pathlib.Path(__file__).parent / "sessions" / f"{name}.txt").write_text("".join(s.transcript))
    return True, f"ok      {name} ({'; '.join([f'{sum(s.seen.values())} frames'] + s.notes)})"


def main(build, *words):
    stories = [clean, lossy, outage, silent]
    stories = [story for story in stories if story.__name__ in words] or stories
    with concurrent.futures.ThreadPoolExecutor(2 * len(stories)) as pool:
        runs = [pool.submit(run, pathlib.Path(build).resolve(), story, version, "--record" in words)
                for story in stories for version in ("3.0", "3.1")]
    results = [each.result() for each in runs]
    failed = sum(not passed for passed, _ in results)
    print(*(text for _, text in results), f"{len(results) - failed} passed, {failed} failed", sep="\n")
    return failed > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
