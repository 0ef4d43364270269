// The "cells" workload on ns-3, as lean as ns-3 allows: no IP stack, 53-byte frames copied from
// device to device. A 4-ary tree of 21 switches has 64 hosts; every 4th host sends Poisson frames
// of 32 cells to all the others, so the frames of 16 senders interleave in every output queue.
#include <ns3/core-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <cstdio>
#include <ctime>
#include <random>

using namespace ns3;

constexpr int kCellsPerFrame = 32, kFramesPerSecond = 400, kPppHeader = 2;
constexpr uint16_t kProtocol = 0x0800;
static uint64_t cell_hops;
static std::mt19937_64 rng(1);

static bool Receive(Ptr<NetDevice> in, Ptr<const Packet> cell, uint16_t, const Address &)
{
    cell_hops++;
    const Ptr<Node> node = in->GetNode();
    for (uint32_t i = 0; i < node->GetNDevices(); i++)
        if (i != in->GetIfIndex())
            node->GetDevice(i)->Send(cell->Copy(), in->GetBroadcast(), kProtocol);
    return true;
}

static void ScheduleFrame(Ptr<NetDevice> device)
{
    const double gap = std::exponential_distribution<double>(kFramesPerSecond)(rng);
    Simulator::Schedule(Seconds(gap), [device] {
        for (int i = 0; i < kCellsPerFrame; i++)
            device->Send(Create<Packet>(53 - kPppHeader), device->GetBroadcast(), kProtocol);
        ScheduleFrame(device);
    });
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return std::fprintf(stderr, "usage: ns3_cells Map|Heap|PriorityQueue SECONDS\n"), 2;
    Simulator::SetScheduler(ObjectFactory(std::string("ns3::") + argv[1] + "Scheduler"));

    PointToPointHelper link;
    link.DisableFlowControl();
    link.SetDeviceAttribute("DataRate", StringValue("149.76Mbps"));
    link.SetChannelAttribute("Delay", StringValue("50us"));
    link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("8192p"));

    NodeContainer nodes(21 + 64);
    for (uint32_t i = 1; i < nodes.GetN(); i++) {
        const NetDeviceContainer ends = link.Install(nodes.Get((i - 1) / 4), nodes.Get(i));
        ends.Get(0)->SetReceiveCallback(MakeCallback(&Receive));
        ends.Get(1)->SetReceiveCallback(MakeCallback(&Receive));
        if (i >= 21 && (i - 21) % 4 == 0)
            ScheduleFrame(ends.Get(1));
    }

    Simulator::Stop(Seconds(std::stod(argv[2])));
    const std::clock_t start = std::clock();
    Simulator::Run();
    const double cpu_s = double(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("cell_hops %lu cpu_s %.3f per_s %.0f\n", cell_hops, cpu_s, cell_hops / cpu_s);
}
