#include "ui/editors/site_devices.h"

#include "core/study/named.h"
#include "ui/diagram/context_menu.h"
#include "ui/diagram/readings.h"
#include "ui/editors/section_form.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QMenu>
#include <QToolButton>

namespace feederplan::ui {
namespace {

/// Whether the type goes wherever a bus is marked as a candidate.
bool followsMarks(const DeviceType& type)
{
    return type.candidates.isEmpty() && !sitsOnLine(type.kind) && type.kind != DeviceKind::Substation;
}

/// How many of the sites the planner may put the type at.
qsizetype hostCount(const Inputs& inputs, const DeviceType& type, const QStringList& sites)
{
    QSet<QString> hosts(sites.begin(), sites.end());
    if (!type.candidates.isEmpty()) {
        hosts.intersect({type.candidates.begin(), type.candidates.end()});
    }
    for (const Bus& bus : inputs.feeder.buses) {
        if (!bus.isCandidate && followsMarks(type)) {
            hosts.remove(bus.name);
        }
    }
    for (const Ban& ban : inputs.forbidden) {
        if (ban.type.isEmpty() || ban.type == type.name) {
            hosts.remove(ban.site);
        }
    }
    return hosts.size();
}

void allowAt(Inputs& inputs, DeviceType& type, const QString& site)
{
    std::erase(inputs.forbidden, Ban{type.name, site});
    if (std::erase(inputs.forbidden, Ban{{}, site}) > 0) {
        for (const DeviceType& other : inputs.catalog) {
            if (&other != &type && sitsOnLine(other.kind) == sitsOnLine(type.kind)) {
                inputs.forbidden.push_back({other.name, site});
            }
        }
    }
    if (!type.candidates.isEmpty() && !type.candidates.contains(site)) {
        type.candidates.append(site);
    }
    if (Bus* bus = findNamed(inputs.feeder.buses, site); followsMarks(type) && !bus->isCandidate) {
        // The mark would let the other types in too.
        bus->isCandidate = true;
        for (const DeviceType& other : inputs.catalog) {
            if (&other != &type && followsMarks(other) && hostCount(inputs, other, {site}) > 0) {
                inputs.forbidden.push_back({other.name, site});
            }
        }
    }
}

} // namespace

SiteDevices::SiteDevices(Document& document, QWidget* parent) : QWidget(parent), m_document(document)
{
    (new QVBoxLayout(this))->setContentsMargins({});
}

std::vector<SiteDevices::Listed> SiteDevices::devicesHere() const
{
    std::vector<Listed> found;
    const Inputs& inputs = m_document.inputs();
    const auto gather = [&](const Plan& devices, Badge::Role role) {
        for (int row = 0; m_sites.size() == 1 && row < count(devices); ++row) {
            const Device& device = devices[row];
            if (device.site == m_sites.front() && sitsOnLine(device.kind) == m_lines &&
                (role != Badge::Role::Planned || std::ranges::count(inputs.pinned, device) == 0)) {
                found.emplace_back(Badge{role, device}, row);
            }
        }
    };
    gather(m_document.moment().plan, Badge::Role::Planned);
    gather(inputs.pinned, Badge::Role::Pinned);
    gather(inputs.existing, Badge::Role::Existing);
    return found;
}

void SiteDevices::showSites(const QStringList& sites, bool lines)
{
    m_sites = sites;
    m_lines = lines;
    const Inputs& inputs = m_document.inputs();
    const std::vector<Listed> devices = devicesHere();
    QStringList signature;
    for (const auto& [badge, row] : devices) {
        const bool planned = badge.role == Badge::Role::Planned;
        signature << QString::number(static_cast<int>(badge.role)) << QString::number(row)
                  << (planned ? describeBadge(badge) : badge.device.type);
    }
    std::vector<const DeviceType*> types;
    for (const DeviceType& type : inputs.catalog) {
        if (type.enabled && sitsOnLine(type.kind) == lines) {
            types.push_back(&type);
            signature << type.name << kindKey(type.kind);
        }
    }
    if (signature != m_signature) {
        m_signature = signature;
        rebuild(devices, types);
    }
    for (int index = 0; index < count(types); ++index) {
        const qsizetype hosts = hostCount(inputs, *types[index], sites);
        const bool mixed = hosts > 0 && hosts < sites.size();
        m_boxes[index]->setCheckState(mixed ? Qt::PartiallyChecked : (hosts > 0 ? Qt::Checked : Qt::Unchecked));
        m_boxes[index]->setTristate(mixed);
    }
}

void SiteDevices::rebuild(const std::vector<Listed>& devices, const std::vector<const DeviceType*>& types)
{
    if (m_content != nullptr) {
        m_content->hide();
        m_content->deleteLater();
    }
    m_content = new QWidget(this);
    auto* column = new QVBoxLayout(m_content);
    column->setContentsMargins({});
    column->setSpacing(4);
    for (const Listed& listed : devices) {
        addDevice(*column, listed);
    }
    m_boxes.clear();
    if (!types.empty()) {
        column->addWidget(rule(m_content));
        column->addSpacing(2);
        column->addWidget(headingLabel(tr("May host"), m_content));
    }
    for (const DeviceType* type : types) {
        auto* box = new QCheckBox(plainMenuText(type->name), m_content);
        box->setIcon(deviceIcon(type->kind));
        box->setObjectName(QStringLiteral("host.") + type->name);
        box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        box->setToolTip(plainToolTip(tr("Whether the planner may put %1 here.").arg(type->name)));
        connect(box, &QCheckBox::clicked, this, [this, name = type->name](bool on) { allow(name, on); });
        column->addWidget(box);
        m_boxes.push_back(box);
    }
    layout()->addWidget(m_content);
}

void SiteDevices::addDevice(QBoxLayout& column, const Listed& listed)
{
    const auto& [badge, row] = listed;
    const std::array roles{tr("Planned"), tr("Pinned"), tr("Existing")};
    QLabel* title = headingLabel(
        QStringLiteral("%1: %2").arg(roles.at(static_cast<std::size_t>(badge.role)), badge.device.type), m_content);
    title->setWordWrap(true);
    QToolButton* button = textButton(kindKey(badge.device.kind), tr("Change"), m_content);
    button->setToolTip(tr("Pin, forbid or remove"));
    button->setIcon(deviceIcon(badge.device.kind));
    button->setPopupMode(QToolButton::InstantPopup);
    button->setMenu(new QMenu(button));
    connect(button->menu(), &QMenu::aboutToShow, this, [this, menu = button->menu(), listed] {
        menu->clear();
        for (const Listed& now : devicesHere()) {
            if (now.first.role == listed.first.role && now.second == listed.second) {
                addBadgeActions(*menu, m_document, now.first);
            }
        }
    });
    auto* heading = new QHBoxLayout;
    heading->addWidget(title, 1);
    heading->addWidget(button);
    column.addWidget(rule(m_content));
    column.addLayout(heading);
    if (badge.role == Badge::Role::Planned) {
        const QString size = describeSize(badge.device);
        QStringList facts{size, m_document.inputs().economics.years > 1 ? tr("from year %1").arg(badge.device.year)
                                                                        : QString()};
        facts.removeAll(QString());
        column.addWidget(hintLabel(facts.join(QStringLiteral(", ")), m_content));
    } else {
        auto* form = new SectionForm(m_document, section(badge.role == Badge::Role::Pinned ? "pinned" : "existing"),
                                     {.leftOut = {"type", "kind", "site"}}, m_content);
        form->showRows({row});
        column.addWidget(form);
    }
    column.addSpacing(4);
}

void SiteDevices::allow(const QString& type, bool allowed)
{
    m_document.edit(allowed ? tr("Allow site") : tr("Forbid site"), [&](Inputs& inputs) {
        DeviceType& entry = *findNamed(inputs.catalog, type);
        for (const QString& site : std::as_const(m_sites)) {
            if (allowed) {
                allowAt(inputs, entry, site);
            } else if (hostCount(inputs, entry, {site}) > 0) {
                std::erase_if(inputs.pinned,
                              [&](const Device& device) { return device.type == type && device.site == site; });
                inputs.forbidden.push_back({type, site});
            }
        }
    });
}

} // namespace feederplan::ui
