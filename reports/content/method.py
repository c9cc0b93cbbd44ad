"""What a reader who has only the report must know about how it was made."""

from reports.wording import Words

_PARAGRAPHS = (
    (
        "A rate R is service reliability or availability; SAIDI gives one through the minutes of "
        "its year. Its coefficient ρ = (1 - R) / R is down time over up time: the customer "
        "interruption coefficient for supply, the maintenance coefficient for equipment.",
        "R 表示供电可靠率或可用系数；用户平均停电时间按当年的分钟数折算为 R。"
        "系数 ρ = (1 - R) / R 是停运时间与可用时间之比，对供电称用户停电系数，对设施称检修系数。",
    ),
    (
        "Power and polynomial growth models are fitted to R and to ρ by least squares, after Zhao "
        "Bin and Shi Qing, 2018 (DOI 10.12677/sg.2018.85045 and 10.12677/jee.2018.63032). A series "
        "is called improving or worsening when the power model of ρ over its latest and longest "
        "window passes the F test; where that model was not fitted, another stands in. At level "
        "0.1, one series in ten that has no trend passes by chance.",
        "对 R 和 ρ 分别用最小二乘法拟合幂函数与多项式增长模型，方法见 Zhao Bin、Shi Qing，2018"
        "（DOI 10.12677/sg.2018.85045、10.12677/jee.2018.63032）。"
        "ρ 的幂函数模型在最近且最长的时段上通过 F 检验时，序列才判为改善或恶化；"
        "未拟合该模型时以其他模型代替。显著性水平为 0.1 时，没有趋势的序列也有十分之一会偶然通过。",
    ),
    (
        "The growth models describe the past, and are weak forecasters: a polynomial cannot "
        "extrapolate, and a power model of an improving rate passes 100% in time. The default "
        "forecaster keeps within the possible range, learns from comparable series and states its "
        "uncertainty. The odds of targets come from it.",
        "增长模型用于描述历史，预测能力有限：多项式不能外推，"
        "持续改善的可靠率按幂函数模型终将超过 100%。"
        "默认的预测方法不超出可能范围，借鉴同类序列，并给出不确定性；达标概率由该方法得出。",
    ),
    (
        "Figures here are rounded. The folder csv has every table whole and at full precision, "
        "and manifest.json records the inputs, settings and software.",
        "本报告中的数值经过修约。csv 文件夹含全部数据表的完整精度数值，"
        "manifest.json 记录了输入文件、设置和软件版本。",
    ),
)


def method_paragraphs(say: Words) -> list[str]:
    return [say(*paragraph) for paragraph in _PARAGRAPHS]
