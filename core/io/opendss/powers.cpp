#include "core/io/opendss/powers.h"

#include "core/io/opendss/load_shapes.h"

namespace feederplan::io::opendss {

namespace {

class PowerReader {
public:
    PowerReader(const Object& object, Remarks& assumed)
        : m_object(object), m_assumed(assumed), m_isLoad(object.kind == u"load"), m_kw(m_isLoad ? 10 : 1000)
    {
    }

    Complex read()
    {
        const Place* command = &m_object.place;
        for (const Property& property : m_object.properties) {
            if (property.place.line != command->line || property.place.file != command->file) {
                endCommand();
                command = &property.place;
            }
            take(property);
        }
        endCommand();
        if (!m_isSized) {
            m_assumed.add(Text::tr("Loads and generators without a power have OpenDSS's default: %1."), m_object.name);
        }
        return {m_kw, m_kvar ? *m_kvar : kvarAt(m_kw, m_powerFactor, m_object)};
    }

private:
    void take(const Property& property)
    {
        const QString& name = property.name;
        if (name == u"kw") {
            if (m_isLoad && m_kvarInThisCommand) {
                m_assumed.add(Text::tr("As in OpenDSS, a kW that follows a kvar brings back the power factor: %1."),
                              m_object.name);
            }
            setKw(property.number(), !m_isLoad && m_kvarInThisCommand ? m_kvar : std::nullopt);
        } else if (name == u"kvar") {
            m_kvar = property.number();
            m_kvarInThisCommand = true;
            m_givesPowerFactor = false;
        } else if (name == u"pf") {
            m_powerFactor = property.number();
            m_givesPowerFactor = true;
            m_kvar = m_isLoad ? m_kvar : std::nullopt;
        } else if (name == shapePeakProperty) {
            const std::vector<double> peak = property.numbers();
            m_assumed.add(Text::tr("As in OpenDSS, naming a shape in kW (useactual) sets the power to its peak: %1."),
                          m_object.name);
            setKw(peak.at(0), m_isLoad && m_givesPowerFactor ? std::nullopt : std::optional(peak.at(1)));
        } else if (m_isLoad) {
            takeSizeOfLoad(property);
        }
    }

    /// An allocation is worked out as it is read, with the power factor of that moment.
    void takeSizeOfLoad(const Property& property)
    {
        const QString& name = property.name;
        if (name == u"kva") {
            setKw(property.number() * std::abs(m_powerFactor));
            m_kva = property.number();
        } else if (name == u"xfkva" || name == u"allocationfactor") {
            (name == u"xfkva" ? m_transformerKva : m_allocationFactor) = property.number();
            // Without a transformer to share in, the load keeps its kW.
            if (m_transformerKva > 0) {
                setKw(m_transformerKva * m_allocationFactor * std::abs(m_powerFactor));
            }
        } else if (name == u"kwh" || name == u"kwhdays" || name == u"cfactor") {
            if (name == u"kwh") {
                m_billedKwh = property.number();
            } else {
                (name == u"kwhdays" ? m_billedDays : m_peakToMean) = property.number();
            }
            if (m_billedKwh) {
                setKw(*m_billedKwh / (24 * m_billedDays) * m_peakToMean);
            }
        }
    }

    /// Without `kvar`, that follows from the power factor.
    void setKw(double kw, std::optional<double> kvar = std::nullopt)
    {
        m_kw = kw;
        m_kvar = kvar;
        m_kva.reset();
        m_isSized = true;
    }

    /// A later command that sets only the kW keeps the power factor that this one leaves.
    void endCommand()
    {
        if (m_kva) {
            m_kw = *m_kva * std::abs(m_powerFactor);
        }
        if (m_kvar && m_kw != 0) {
            m_powerFactor = std::copysign(m_kw / std::hypot(m_kw, *m_kvar), m_kw * *m_kvar);
        }
        m_kvarInThisCommand = false;
    }

    const Object& m_object;
    Remarks& m_assumed;
    bool m_isLoad;
    // The first values are OpenDSS's defaults.
    double m_kw;
    double m_powerFactor = 0.88;
    double m_transformerKva = 0;
    double m_allocationFactor = 0.5;
    double m_billedDays = 30;
    double m_peakToMean = 4;
    std::optional<double> m_billedKwh;
    std::optional<double> m_kvar;
    std::optional<double> m_kva;
    bool m_isSized = false;
    bool m_givesPowerFactor = false;
    bool m_kvarInThisCommand = false;
};

} // namespace

Complex powerOf(const Object& object, Remarks& assumed)
{
    return PowerReader(object, assumed).read();
}

double kvarAt(double kw, double powerFactor, const Object& object)
{
    if (powerFactor == 0 || std::abs(powerFactor) > 1) {
        throw object.place.error(
            Text::tr("the power factor of %1.%2 must be from -1 to 1, and not 0").arg(object.kind, object.name));
    }
    return std::copysign(std::sqrt(1 / (powerFactor * powerFactor) - 1), powerFactor) * kw;
}

} // namespace feederplan::io::opendss
