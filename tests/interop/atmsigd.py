"""Runs atmsigd, and stands in for the kernel that it serves (<linux/atmsvc.h>)."""
import socket
import struct
import subprocess

KINDS = "null bind connect accept reject listen okay error indicate close".split()
UBR, ANY_CLASS, AAL5, LLC, SDU = 1, 5, 5, 12, 9188

# Offsets in struct atmsvc_msg, on a 64-bit machine.
SIZE, SENDING, RECEIVING, MAX_SDU, AAL, LAYER_2, CALLED = 252, 80, 120, 20, 160, 174, 208


class Atmsigd:
    def __init__(self, folder, shim, version, address):
        self.log = folder / "log"
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server, self.log.open("w") as log:
            server.bind(str(folder / "pvc"))
            server.listen(1)
            server.settimeout(20)
            self.process = subprocess.Popen(
                ["env", f"LD_PRELOAD={shim}", f"PVC_SOCKET={folder}/pvc", f"PVC_ADDRESS={address.hex()}",
                 "atmsigd", "-c", "/dev/null", "-l", "stderr", "-t", "0", "-n", "-m", "user",
                 "-u", version, "0.0.5", folder / "daemon"], stderr=log)
            self.pvc = server.accept()[0]
        self.kernel = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.kernel.bind(str(folder / "kernel"))
        self.kernel.connect(str(folder / "daemon"))
        self.vcc = 1  # the last one that was made; the first listens

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def tell(self, kind, vcc, listener=0, traffic_class=UBR, called=None):
        message = bytearray(SIZE)
        struct.pack_into("<IQQ", message, 0, KINDS.index(kind), vcc, listener)
        message[SENDING] = message[RECEIVING] = traffic_class
        message[AAL], message[LAYER_2], message[CALLED] = AAL5, LLC, socket.AF_ATMSVC
        if called:
            message[CALLED + 4:CALLED + 24] = called
            for direction in (SENDING, RECEIVING):
                struct.pack_into("<i", message, direction + MAX_SDU, SDU)
        self.kernel.send(message)

    def listen(self):
        self.tell("listen", 1, traffic_class=ANY_CLASS)

    def call(self, address):
        self.vcc += 1
        self.tell("connect", self.vcc, called=address)

    def release(self):
        self.tell("close", self.vcc)

    def hear(self):
        """Returns the kind of the next indication. It accepts every call."""
        kind, _, listener = struct.unpack_from("<IQQ", self.kernel.recv(4096))
        if KINDS[kind] == "indicate":
            self.vcc += 1
            self.tell("accept", self.vcc, listener)
        return KINDS[kind]
