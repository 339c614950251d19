// Eriksson and Lindgren's O(n^4) recursion, with one table for each focal strategy and its bound
// corrected as in docs/model.md. Takes the group size, and prints nanoseconds per evaluation of the
// published scores in the uniform state, and the payoffs.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

using Row = std::vector<double>;

class Recursion {
    int n;
    std::vector<Row> binomials, powers;
    Row table;

  public:
    explicit Recursion(int n) : n(n), binomials(n, Row(n, 1)), powers(n + 1, Row(n, 1)), table(n) {
        for (int m = 2; m < n; m++)
            for (int j = 1; j < m; j++) binomials[m][j] = binomials[m - 1][j - 1] + binomials[m - 1][j];
    }

    // In the paper's letters: l is the focal strategy, i the number who cooperate, and table[m] is
    // D for m players.
    [[gnu::noinline]] void evaluate(const Row &x, const Row &cooperate, const Row &defect, Row &payoffs) {
        Row below(n + 1, 0), willing(2 * n + 2, 1);
        for (int i = 0; i <= n; i++) {
            for (int j = 1; j < n; j++) powers[i][j] = powers[i][j - 1] * x[i];
            if (i == 0) continue;
            below[i] = below[i - 1] + x[i - 1];
            for (int j = 1; j < i; j++) willing[2 * i + 1] *= below[i];
            willing[2 * i] = willing[2 * i + 1] * below[i];
        }
        for (int l = 0; l <= n; l++) {
            payoffs[l] = l < n ? willing[2 * n + 1] * cooperate[n - 1] : 0;
            table = powers[n];
            for (int i = n - 1; i >= 0; i--) {
                for (int m = n - 1; m >= 0 && i < n - 1; m--) {
                    const int last = std::min(m, m + i + 2 - (l <= i + 1) - n);
                    double sum = 0;
                    for (int j = 0; j <= last; j++) sum += binomials[m][j] * powers[i + 1][j] * table[m - j];
                    table[m] = sum;
                }
                if (i == l) continue;
                const int cooperating_others = i - (l < i);
                const double chance = binomials[n - 1][cooperating_others] * willing[2 * i + (l < i)] *
                                      table[n - 1 - cooperating_others];
                payoffs[l] += chance * (l < i ? cooperate : defect)[cooperating_others];
            }
        }
    }
};

int main(int count, char **arguments) {
    const int n = count == 2 ? std::atoi(arguments[1]) : 0;
    if (n < 2) return std::fputs("usage: recursion GROUP_SIZE\n", stderr), 2;
    Row shares(n + 1, 1.0 / (n + 1)), cooperate(n), defect(n), payoffs(n + 1);
    for (int k = 0; k < n; k++) {
        cooperate[k] = k / (n - 1.0);
        defect[k] = 0.33 + (1.6 - 0.33) * cooperate[k];
    }
    Recursion recursion(n);
    const auto start = std::chrono::steady_clock::now();
    std::chrono::duration<double, std::nano> taken{};
    long done = 0;
    for (long round = 1; taken.count() < 1e8; done += round, round *= 2) {
        for (long i = 0; i < round; i++) recursion.evaluate(shares, cooperate, defect, payoffs);
        taken = std::chrono::steady_clock::now() - start;
    }
    std::printf("{\"time\": %.1f, \"payoffs\": [%.17g", taken.count() / done, payoffs[0]);
    for (int l = 1; l <= n; l++) std::printf(", %.17g", payoffs[l]);
    std::puts("]}");
}
