// Usage: core-bench [START_OF_A_NAME...]
#include "benchmark/benchmark.h"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <mclab/random.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

std::vector<std::string> prefixes;

std::vector<void (*)()> &benchmarks()
{
    static std::vector<void (*)()> all;
    return all;
}

/// The time that this process has had a core, which leaves out other programs' turns.
double seconds_on_core()
{
    timespec now{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

double rate_of(const contender &runner)
{
    const double start = seconds_on_core();
    double elapsed = 0;
    size_t calls = 0;
    for (size_t batch = 1; elapsed < 0.02; batch += batch / 2 + 1) {
        for (size_t i = 0; i < batch; i++)
            runner.call();
        calls += batch;
        elapsed = seconds_on_core() - start;
    }
    return double(calls * runner.items) / elapsed;
}

} // namespace

bool wanted(const std::string &kernel)
{
    const auto starts = [&](const std::string &prefix) { return kernel.rfind(prefix, 0) == 0; };
    return prefixes.empty() || std::any_of(prefixes.begin(), prefixes.end(), starts);
}

void race(const contender &ours, const std::vector<contender> &peers, const std::string &unit)
{
    if (!wanted(ours.name))
        return;
    // The contenders take turns, so that a busy spell of the machine falls on all of them.
    constexpr size_t rounds = 9;
    std::vector<contender> all = {ours};
    all.insert(all.end(), peers.begin(), peers.end());
    all.push_back(memcpy_of(call_size));
    std::vector<std::vector<double>> rates(all.size());
    for (size_t round = 0; round < rounds; round++)
        for (size_t i = 0; i < all.size(); i++)
            rates[i].push_back(rate_of(all[i]));
    std::vector<double> medians;
    for (auto &runs : rates) {
        std::sort(runs.begin(), runs.end());
        medians.push_back(runs[rounds / 2]);
    }
    const size_t best = std::max_element(medians.begin() + 1, medians.end() - 1) - medians.begin();
    std::printf(R"({"kernel": "%s", "rate": %.4g, "peer": "%s", "peer_rate": %.4g, "ratio": %.4g, )"
                R"("memcpy_rate": %.4g, "unit": "%s", "simd": "%s"})"
                "\n",
                ours.name.c_str(), medians[0], all[best].name.c_str(), medians[best],
                medians[0] / medians[best], medians.back(), unit.c_str(),
                mclab_simd_name(mclab_simd_current()));
    std::fflush(stdout);
}

bool add_benchmark(void (*body)()) noexcept
{
    benchmarks().push_back(body);
    return true;
}

buffer noise(size_t n)
{
    buffer x(n);
    const auto random = mclab_random_stream(1, MCLAB_RANDOM_NOISE, 0);
    mclab_random_add_gaussian(&random, 0, M_SQRT1_2, samples(x.data()), n, samples(x.data()));
    return x;
}

contender memcpy_of(size_t n)
{
    return {"memcpy", n, [from = noise(n), to = buffer(n)]() mutable {
                std::memcpy(to.data(), from.data(), from.size() * sizeof(cf));
            }};
}

int main(int argc, char **argv)
{
#ifdef __GLIBC__
    // IT++ allocates in every call. Returning that memory to the system makes it six times slower.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
#endif
    prefixes.assign(argv + 1, argv + argc);
    try {
        for (const auto benchmark : benchmarks())
            benchmark();
    }
    catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
