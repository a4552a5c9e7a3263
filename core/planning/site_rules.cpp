#include "core/planning/site_rules.h"

#include "core/planning/purchases.h"
#include "core/study/text.h"

namespace feederplan::planning {

SiteRules::SiteRules(const Inputs& inputs, const DeviceType& type)
    : m_inputs(inputs), m_type(type), m_candidates(type.candidates.begin(), type.candidates.end())
{
    for (const Ban& ban : inputs.forbidden) {
        if (ban.type.isEmpty() || ban.type == type.name) {
            m_forbidden.insert(ban.site);
        }
    }
    for (const Device& device : inputs.existing) {
        const bool isOtherBank =
            type.kind == DeviceKind::Capacitor && inputs.limits.oneCapacitorTypePerBus && device.type != type.name;
        if (device.kind == type.kind && (sitsOnLine(type.kind) || isOtherBank)) {
            m_taken.insert(device.site);
        }
    }
}

std::optional<QString> SiteRules::refusal(int site) const
{
    const auto unless = [](bool isAllowed, const char* reason) {
        return isAllowed ? std::nullopt : std::optional(Text::tr(reason));
    };
    const QString& name = siteName(m_inputs, m_type.kind, site);
    const bool isListed = m_candidates.contains(name);
    if (!m_type.enabled) {
        return Text::tr("it may not be bought");
    }
    if (!isListed && !m_candidates.isEmpty()) {
        return Text::tr("that is not one of its candidate sites");
    }
    if (m_forbidden.contains(name)) {
        return Text::tr("it is forbidden there");
    }
    if (m_taken.contains(name)) {
        return sitsOnLine(m_type.kind) ? Text::tr("that line has had such work already")
                                       : Text::tr("that bus has another type of capacitor");
    }
    if (sitsOnLine(m_type.kind)) {
        const Line& line = m_inputs.feeder.lines[site];
        return m_type.kind == DeviceKind::Switch
                   ? unless(m_inputs.switching.reconfigure && line.closed && !line.hasSwitch,
                            QT_TRANSLATE_NOOP("Text", "a switch would change nothing there"))
                   : unless(line.built != (m_type.line.work == LineWork::Build),
                            QT_TRANSLATE_NOOP("Text", "that work does not suit the line"));
    }
    const auto source = std::ranges::find(m_inputs.feeder.sources, name, &Source::bus);
    const bool isAtSource = source != m_inputs.feeder.sources.end();
    if (m_type.kind == DeviceKind::Substation) {
        return unless(isAtSource && source->ratingKva, QT_TRANSLATE_NOOP("Text", "no source there has a rating"));
    }
    return isAtSource
               ? unless(isListed, QT_TRANSLATE_NOOP("Text", "a source's bus is a candidate only if it is listed"))
               : unless(isListed || m_inputs.feeder.buses[site].isCandidate,
                        QT_TRANSLATE_NOOP("Text", "that bus is not a candidate"));
}

} // namespace feederplan::planning
