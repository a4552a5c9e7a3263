#pragma once

#include "core/study/feeder.h"

#include <algorithm>
#include <complex>
#include <numbers>

// A textbook power flow for a few buses, which shares no code with the program's: Newton's method on the dense
// admittance matrix, in rectangular form. Powers are in MVA inside it.
namespace feederplan::test {

struct DenseFlow {
    std::vector<double> voltagePu;
    std::vector<std::complex<double>> sourceKva;
    std::vector<double> lineKva;        ///< The larger of its two ends.
    std::vector<double> lineCurrentKva; ///< The same for the current, as kVA at nominal voltage.
    double gridKw = 0;
    double lossKw = 0;
};

class DenseNewton {
public:
    DenseNewton(const Feeder& feeder, double loadFactor, const std::vector<double>& bankKvar, bool followsVoltage)
        : m_feeder(feeder), m_size(feeder.buses.size()), m_admittance(m_size, std::vector<Complex>(m_size)),
          m_voltage(m_size, 1), m_heldPu(m_size), m_isSource(m_size)
    {
        for (std::size_t index = 0; index < m_size; ++index) {
            const Bus& bus = feeder.buses[index];
            m_power.push_back(-loadFactor * Complex(bus.loadKw, bus.loadKvar) / 1000.0);
            m_admittance[index][index] = Complex(bus.shuntKw, bus.shuntKvar) / 1000.0;
            (followsVoltage ? m_admittance[index][index] : m_power[index]) += Complex(0, bankKvar[index] / 1000);
        }
        for (const Line& line : feeder.lines) {
            const std::size_t from = position(line.from);
            const std::size_t to = position(line.to);
            const double baseOhm = std::pow(feeder.buses[to].nominalKv, 2);
            const Complex series = baseOhm / Complex(line.rOhm, line.xOhm);
            const Complex own = series + Complex(line.conductanceUs, line.susceptanceUs) * 0.5e-6 * baseOhm;
            const Complex tap = phasor(line.tapRatio, line.shiftDeg);
            m_ends.push_back({from, to, own / std::norm(tap), -series / std::conj(tap)});
            m_ends.push_back({to, from, own, -series / tap});
        }
        for (const End& end : m_ends) {
            m_admittance[end.bus][end.bus] += end.own;
            m_admittance[end.bus][end.other] += end.mutual;
        }
        for (const Infeed& infeed : feeder.infeeds) {
            m_power[position(infeed.bus)] += Complex(infeed.kw, infeed.kvar) / 1000.0;
            m_heldPu[position(infeed.bus)] += infeed.voltagePu.value_or(0);
        }
        for (const Source& source : feeder.sources) {
            m_voltage[position(source.bus)] = phasor(source.voltagePu, source.angleDeg);
            m_isSource[position(source.bus)] = 1;
        }
    }

    std::optional<DenseFlow> solve()
    {
        for (int iteration = 0; iteration < 25; ++iteration) {
            if (step() < 1e-6) {
                return result();
            }
        }
        return std::nullopt;
    }

private:
    using Complex = std::complex<double>;

    struct End {
        std::size_t bus = 0;
        std::size_t other = 0;
        Complex own;
        Complex mutual;
    };

    static Complex phasor(double size, double degrees) { return std::polar(size, degrees * std::numbers::pi / 180); }

    [[nodiscard]] std::size_t position(const QString& name) const
    {
        return std::ranges::find(m_feeder.buses, name, &Bus::name) - m_feeder.buses.begin();
    }

    [[nodiscard]] Complex current(std::size_t bus) const
    {
        Complex sum;
        for (std::size_t other = 0; other < m_size; ++other) {
            sum += m_admittance[bus][other] * m_voltage[other];
        }
        return sum;
    }

    /// Two rows for each bus, with the mismatch in the last column.
    [[nodiscard]] std::vector<std::vector<double>> equations() const
    {
        std::vector rows(2 * m_size, std::vector<double>(2 * m_size + 1));
        for (std::size_t bus = 0; bus < m_size; ++bus) {
            std::vector<double>& active = rows[2 * bus];
            std::vector<double>& reactive = rows[2 * bus + 1];
            if (m_isSource[bus] != 0) {
                active[2 * bus] = reactive[2 * bus + 1] = 1;
                continue;
            }
            const Complex drawn = std::conj(current(bus));
            for (std::size_t column = 0; column < 2 * m_size; ++column) {
                if (m_admittance[bus][column / 2] == 0.0) {
                    continue;
                }
                const Complex change = column % 2 == 0 ? Complex(1) : Complex(0, 1);
                const Complex slope = m_voltage[bus] * std::conj(m_admittance[bus][column / 2] * change) +
                                      (column / 2 == bus ? change * drawn : 0);
                active[column] = slope.real();
                reactive[column] = slope.imag();
            }
            active.back() = (m_power[bus] - m_voltage[bus] * drawn).real();
            reactive.back() = (m_power[bus] - m_voltage[bus] * drawn).imag();
            if (m_heldPu[bus] > 0) {
                std::ranges::fill(reactive, 0);
                reactive[2 * bus] = 2 * m_voltage[bus].real();
                reactive[2 * bus + 1] = 2 * m_voltage[bus].imag();
                reactive.back() = m_heldPu[bus] * m_heldPu[bus] - std::norm(m_voltage[bus]);
            }
        }
        return rows;
    }

    /// Returns the size of the step.
    double step()
    {
        std::vector<std::vector<double>> rows = equations();
        for (auto pivot = rows.begin(); pivot != rows.end(); ++pivot) {
            const std::size_t column = pivot - rows.begin();
            std::iter_swap(pivot, std::ranges::max_element(pivot, rows.end(), {},
                                                           [&](const auto& row) { return std::abs(row[column]); }));
            for (std::vector<double>& row : rows) {
                const double factor = &row == &*pivot ? 0 : row[column] / (*pivot)[column];
                // Tests are built without optimisation, where plain pointers are many times as fast.
                const double* from = pivot->data() + column;
                for (double *to = row.data() + column, *end = row.data() + row.size(); factor != 0 && to != end;) {
                    *to++ -= factor * *from++;
                }
            }
        }
        double size = 0;
        for (std::size_t index = 0; index < rows.size(); ++index) {
            const double change = rows[index].back() / rows[index][index];
            m_voltage[index / 2] += index % 2 == 0 ? Complex(change) : Complex(0, change);
            size += std::abs(change);
        }
        return size;
    }

    [[nodiscard]] DenseFlow result() const
    {
        DenseFlow flow{.lineKva = std::vector<double>(m_ends.size() / 2),
                       .lineCurrentKva = std::vector<double>(m_ends.size() / 2)};
        for (const Complex voltage : m_voltage) {
            flow.voltagePu.push_back(std::abs(voltage));
        }
        for (const Source& source : m_feeder.sources) {
            const std::size_t bus = position(source.bus);
            flow.sourceKva.push_back(1000.0 * (m_voltage[bus] * std::conj(current(bus)) - m_power[bus]));
            flow.gridKw += flow.sourceKva.back().real();
        }
        for (std::size_t index = 0; index < m_ends.size(); ++index) {
            const End& end = m_ends[index];
            const Complex entering = 1000.0 * (end.own * m_voltage[end.bus] + end.mutual * m_voltage[end.other]);
            const Complex power = m_voltage[end.bus] * std::conj(entering);
            flow.lossKw += power.real();
            flow.lineKva[index / 2] = std::max(flow.lineKva[index / 2], std::abs(power));
            flow.lineCurrentKva[index / 2] = std::max(flow.lineCurrentKva[index / 2], std::abs(entering));
        }
        return flow;
    }

    const Feeder& m_feeder;
    std::size_t m_size;
    std::vector<std::vector<Complex>> m_admittance;
    std::vector<End> m_ends;
    std::vector<Complex> m_power;
    std::vector<Complex> m_voltage;
    std::vector<double> m_heldPu;
    std::vector<int> m_isSource;
};

/// `bankKvar` is by bus. None where Newton's method finds no solution.
inline std::optional<DenseFlow> denseFlow(const Feeder& feeder, double loadFactor, const std::vector<double>& bankKvar,
                                          bool followsVoltage)
{
    return DenseNewton(feeder, loadFactor, bankKvar, followsVoltage).solve();
}

} // namespace feederplan::test
