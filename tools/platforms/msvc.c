/* Runs the headers' branches for MSVC, which are included on the command line.
   The exit status is the first line that fails. The argument count gives the vector level. */
#ifndef _MSC_VER
#error "this is for a compiler that stands in for MSVC"
#endif
#define EXPECT(claim) if (!(claim)) return __LINE__

int main(int count, char **words) {
    int counter = 0;
    shared_set(&counter, 5);
    shared_add(&counter, -2);
    EXPECT(shared_get(&counter) == 3);
    EXPECT(!shared_replace(&counter, 4, 9) && counter == 3);
    EXPECT(shared_replace(&counter, 3, 9) && counter == 9);
    for (int low = 0; low < 64; low++)
        for (int high = low; high < 64; high++) {
            uint64_t word = 1ull << low | 1ull << high;
            EXPECT(lowest_bit(word) == low && highest_bit(word) == high);
        }
    double started = monotonic_seconds();
    pause_processor();
    yield_processor();
    EXPECT(started > 0 && monotonic_seconds() >= started);
    EXPECT(physical_memory() > 1e8 && physical_memory() < 1e15);
    EXPECT(process_id() != 0);
    EXPECT(vector_level() == count - 1);
    return 0;
}
