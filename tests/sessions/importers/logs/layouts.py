"""Simulated logs in the layouts of real loggers. Each holds the same three readings of 9 July 2026."""

from datetime import datetime
from decimal import Decimal

TIMES = [datetime(2026, 7, 9, hour, minute) for hour, minute in ((9, 0), (9, 30), (14, 0))]
TEMPERATURES = [Decimal("20.1"), Decimal("20.3"), Decimal("19.9")]
HUMIDITIES = [Decimal("45.2"), Decimal("46.0"), Decimal("47.5")]
PRESSURES = [Decimal("1011.2"), Decimal("1011.0"), Decimal("1010.6")]


def rows(template, mark="."):
    """The readings, a line each. The template has {at}, {t}, {h} and {p}, and {f}, {kpa}, {pa} and {n}."""
    lines = []
    for n, (at, t, h, p) in enumerate(zip(TIMES, TEMPERATURES, HUMIDITIES, PRESSURES, strict=True), 1):
        numbers = {"t": t, "h": h, "p": p, "f": t * 9 / 5 + 32, "kpa": p / 10, "pa": int(p * 100)}
        spelt = {name: str(value).replace(".", mark) for name, value in numbers.items()}
        day_number = (at - datetime(1899, 12, 30)).total_seconds() / 86400
        lines.append(template.format(at=at, n=n, serial=f"{day_number:.10f}", **spelt) + "\n")
    return "".join(lines)


_ROTRONIC = (
    "[#I]Device Description|||\n#011    |||\n|||\nLog Interval = 00:30:00|||\n|||\n[#1]|||\n"
    "Humidity = %rh|||\nLow Alarm Threshold = 40|||\n[#2]|||\nTemperature = {unit}|||\n"
    "High Alarm Threshold = 25|||\n|||\n[#H]|||\nDate|Time|Humidity|Temperature\n|||\n[#D]|||\n"
)
_ELITECH = (
    'Data Report File Created At:2026/07/10 08:00:00\nDescription: "Room 2.\nNote:,"never closed\n'
    "Time Base:    UTC+08:00\n" + "Setting:    off\n" * 20 + "Start Time:,2026/07/09 09:00:00\n"
    "Logging Summary,Temp,Humi\nHighest:, 22.0, 48.7\nLowest:, 19.0, 41.1\n"
)

# name: (text, encoding)
WITHOUT_PRESSURE = {
    "rotronic.xls": (
        (_ROTRONIC.format(unit="°C") + rows("{at:%d/%m/%Y|%H:%M:%S}|{h}|{t}"))
        .replace("|", "\t")
        .replace("\n", "\r\n"),
        "latin-1",
    ),
    "rotronic-fahrenheit.csv": (
        (_ROTRONIC.format(unit="°F") + rows("{at:%d/%m/%Y|%H:%M:%S}|{h}|{f}")).replace("|", ","),
        "utf-8-sig",
    ),
    "hobo-title.txt": (
        '"Plot Title:  1"\n"#";"Date Time, GMT+08:00";"Temp, °C (LGR S/N: 1, SEN: 1)";"RH, % (LGR S/N: 1)";'
        '"Coupler Detached (LGR S/N: 1)";"End Of File"\n' + rows("{n};{at:%y.%m.%d %H:%M:%S};{t}00;{h}00;;"),
        "utf-8-sig",
    ),
    "hobo-decimal-comma.txt": (
        "Date Time;Temp (°C) LGR S/N: 1,  #1;RH (%) LGR S/N: 1,  #1;Host Connected LGR S/N: 1\n"
        + rows("{at:%d.%m.%Y %H:%M:%S};{t}00;{h}00;", ","),
        "utf-8-sig",
    ),
    "hobo-american.csv": (
        '"#","Date Time, GMT-05:00","Temp, °F","DewPt, °F","RH, %"\n'
        + rows("{n},{at:%m/%d/%y %I:%M:%S %p},{f},46.1,{h}"),
        "cp1252",
    ),
    "tandd.csv": (
        '"Date/Time","Date/Time","No.1","No.2","No.3","No.4"\n"Date/Time","Date/Time","ch1","ch2","ch3","ch4"\n'
        '"","","lx","mW/cm2","°C","%"\n' + rows('"{at}","{serial}","21.53","0.000","{t}","{h}"'),
        "latin-1",
    ),
    "elitech.csv": (
        _ELITECH + "Date,Time,Temperature,Humidity\n" + rows("{at:%Y/%m/%d,%H:%M:%S}, {t}, {h}"),
        "ascii",
    ),
    "kh30.csv": (
        "Device;KH30\nStart;09.07.2026 09:00\n\nID;Imprecise time;Temperature Alert;Humidity Alert;"
        "Timestamp (UTC+0);Timestamp (Local);Temperature (°C);Humidity (%RH)\n"
        + rows("{n};Inactive;0;0;{at:%d.%m.%Y} 01:{at:%M};{at:%d.%m.%Y %H:%M};{t};{h}"),
        "utf-8-sig",
    ),
    "newest-first.csv": (
        "Time,Temp/â„ƒ,RH/%\n" + "".join(reversed(rows("{at},{t},{h}").splitlines(True))),
        "utf-8",
    ),
    "units-beside.csv": (
        "No,Date,Time,Value,Unit,Value,Unit\n" + rows("{n},{at:%d-%b-%y,%H:%M},{h},%RH,{t},C"),
        "ascii",
    ),
    "day-numbers.csv": ("Time,Temperature,Humidity,Battery %\n" + rows("{serial},{t},{h},99,"), "ascii"),
    "day-number-and-clock.csv": ("Date,Time,Temp,RH\n" + rows("46212,{at:%H:%M},{t},{h}"), "ascii"),
    "midnight-and-clock.csv": ("Date,Time,Temp,RH\n" + rows("2026-07-09 00:00,{at:%H:%M},{t},{h}"), "ascii"),
    "date-once.csv": ("Date,Time,Temp,RH\n2026-07-09" + rows(",{at:%H:%M'%S},{t},{h}"), "ascii"),
    "cut-off.csv": (
        "Time,Max Temp,Temp (30 min),RH,VPD (kPa)\n" + rows("{at},25,{t},{h},1.2") + "2026-07-0",
        "ascii",
    ),
    "quoted-commas.csv": (
        'Zeit,"Temperatur\n[°C]",Feuchte\n' + rows('{at:%d.%m.%Y %H:%M},"{t}","{h}"', ","),
        "cp1252",
    ),
    "footer.csv": (
        "Time;Temp;RH\n" + rows("{at:%Y-%m-%dT%H:%M:%S}+08:00;{t}°C;{h}%") + "Mean;20.1;46.2\n",
        "utf-16",
    ),
}
WITH_PRESSURE = {
    "chinese-gbk.csv": (
        "温湿度记录\n\n时间,温度(℃),湿度(%RH),大气压(kPa)\n" + rows("{at:%Y/%m/%d %H:%M},{t},{h},{kpa}"),
        "gbk",
    ),
    "chinese-wide.csv": (
        "序号，采集时间，露点（℃），温度（℃），相对湿度（％），气压（Pa）\n"
        + rows("{n}，{at.year}年{at.month}月{at.day}日 {at:%H：%M}，8.1，{t}，{h}，{pa}"),
        "utf-8",
    ),
    "vaisala.log": (
        "=~=~=~= PuTTY log 2026.07.09 08:59:06 =~=~=~=\n" + rows("{at}    {p} mbar   {t} 'C   {h} %RH\r"),
        "ascii",
    ),
    "vaisala-labelled.log": (rows("{at} P=  {p} hPa Td= 8.1 'C T= {t} 'C RH= {h} %RH"), "ascii"),
    "vaisala-bare.log": (rows("[{at}] T=   {t} RH=    {h} P=  {p}"), "ascii"),
    "vaisala-comma.log": (rows("{at} {p} hPa {t} 'C {h} %RH", ","), "ascii"),
    "spaces.txt": ("Date Time Temp (°C) RH (%) Pressure (hPa)\n" + rows("{at} {t} {h} {p}"), "utf-8"),
    "no-header.csv": (rows("{at},{h},{t},{p}"), "ascii"),
    "one-value-a-row.csv": (
        "Time,Name,Value,Unit\n"
        + rows("{at},Dew point,8.1,°C\n{at},Temperature,{t},°C\n{at},Humidity,{h},%\n{at},Pressure,{p},hPa"),
        "utf-8",
    ),
    "wrapped.csv": ('"Time,T,RH,P"\n' + rows('"{at},{t},{h},{p}"'), "ascii"),
}
LAYOUTS = WITHOUT_PRESSURE | WITH_PRESSURE


def write(folder, name):
    text, encoding = LAYOUTS[name]
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path
