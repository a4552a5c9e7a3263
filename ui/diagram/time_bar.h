#pragma once

#include <QWidget>

class QComboBox;
class QLabel;
class QSlider;
class QTimer;
class QToolButton;

namespace feederplan::ui {

class Document;

/// Picks the document's period by year, day and step, and plays through a day.
class TimeBar : public QWidget {
    Q_OBJECT

public:
    explicit TimeBar(Document& document, QWidget* parent = nullptr);

protected:
    void hideEvent(QHideEvent* event) override;

private:
    void follow();
    void listDaysOf(int year);
    void goTo(int year, int day, int step);
    void goToWorst();
    void setPlaying(bool playing);

    Document& m_document;
    QComboBox* m_year;
    QComboBox* m_day;
    QToolButton* m_play;
    QSlider* m_step;
    QLabel* m_time;
    QTimer* m_timer;
    QList<std::pair<int, QString>> m_listedDays;
};

} // namespace feederplan::ui
