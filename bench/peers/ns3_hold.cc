// The "hold" workload on ns-3: PENDING timers, each re-armed after an exponential delay
// (mean 1 ms) until EVENTS have fired. Delays come from a table, so only the scheduler is timed.
#include <ns3/core-module.h>

#include <cstdio>
#include <ctime>
#include <random>

static int64_t delays_ns[1 << 16];
static uint64_t fired, limit;

static void Fire()
{
    if (++fired == limit)
        ns3::Simulator::Stop();
    ns3::Simulator::Schedule(ns3::NanoSeconds(delays_ns[fired & 0xffff]), &Fire);
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return std::fprintf(stderr, "usage: ns3_hold Map|Heap|PriorityQueue PENDING EVENTS\n"), 2;
    ns3::Simulator::SetScheduler(ns3::ObjectFactory(std::string("ns3::") + argv[1] + "Scheduler"));
    const uint64_t pending = std::stoull(argv[2]);
    limit = std::stoull(argv[3]);

    std::mt19937_64 rng(1);
    std::exponential_distribution<double> exponential(1e-6);
    for (auto &delay : delays_ns)
        delay = 1 + int64_t(exponential(rng));
    for (uint64_t i = 0; i < pending; i++)
        ns3::Simulator::Schedule(ns3::NanoSeconds(1 + int64_t(exponential(rng))), &Fire);

    const std::clock_t start = std::clock();
    ns3::Simulator::Run();
    const double cpu_s = double(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("events %lu cpu_s %.3f per_s %.0f\n", fired, cpu_s, fired / cpu_s);
}
