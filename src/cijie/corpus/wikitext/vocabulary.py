"""Words that templates write and the page does not hold: units, currencies and countries."""

from functools import cache
from typing import Any

from cijie.corpus.wikitext.variants import is_traditional


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


UNITS = _pairs("""
    nm=纳米 um=微米 μm=微米 mm=毫米 cm=厘米 m=米 km=公里 in=英寸 ft=英尺 foot=英尺 feet=英尺 yd=码 mi=英里 mile=英里
    miles=英里 nmi=海里 AU=天文单位 ly=光年 pc=秒差距 cm2=平方厘米 m2=平方米 sqm=平方米 km2=平方公里 sqkm=平方公里
    ha=公顷 acre=英亩 acres=英亩 sqft=平方英尺 ft2=平方英尺 sqmi=平方英里 mi2=平方英里 cc=立方厘米 cm3=立方厘米
    m3=立方米 km3=立方公里 cuft=立方英尺 ft3=立方英尺 cuin=立方英寸 ml=毫升 mL=毫升 l=升 L=升 USgal=美制加仑
    impgal=英制加仑 oilbbl=桶 mg=毫克 g=克 kg=公斤 t=吨 MT=公吨 tonne=公吨 LT=长吨 ST=短吨 lb=磅 lbs=磅 oz=盎司
    m/s=米每秒 km/s=公里每秒 km/h=公里每小时 kph=公里每小时 mph=英里每小时 ft/s=英尺每秒 kn=节 knot=节 knots=节
    m3/s=立方米每秒 cuft/s=立方英尺每秒 W=瓦 kW=千瓦 MW=兆瓦 hp=马力 shp=轴马力 ihp=指示马力 bhp=制动马力 PS=公制马力
    kN=千牛 lbf=磅力 Nm=牛顿米 Pa=帕 hPa=百帕 kPa=千帕 MPa=兆帕 mbar=毫巴 bar=巴 psi=磅每平方英寸 inHg=英寸汞柱
    C=°C F=°F C-change=°C F-change=°F
""")
RANGES = _pairs("-=–  –=– to=至 to(-)=至 and=和 and(-)=和 or=或 x=× ×=× by=× +/-=± ±=± ~=～ 至=至 到=到")
CURRENCIES = _pairs("""
    us$=美元 usd=美元 hk$=港元 hkd=港元 nt$=新台币 ntd=新台币 twd=新台币 cny=元 rmb=元 jpy=日元 eur=欧元 gbp=英镑
""")
COUNTRIES = _pairs("""
    AFG=阿富汗 ALB=阿尔巴尼亚 ALG=阿尔及利亚 ARE=阿联酋 ARG=阿根廷 ARM=亚美尼亚 AUS=澳大利亚 AUT=奥地利 AZE=阿塞拜疆
    BEL=比利时 BGD=孟加拉国 BGR=保加利亚 BLR=白俄罗斯 BOL=玻利维亚 BRA=巴西 BRN=文莱 BUL=保加利亚 CAN=加拿大 CHE=瑞士
    CHI=智利 CHL=智利 CHN=中国 CMR=喀麦隆 COL=哥伦比亚 CRO=克罗地亚 CUB=古巴 CYP=塞浦路斯 CZE=捷克 DEN=丹麦 DEU=德国
    DNK=丹麦 DZA=阿尔及利亚 ECU=厄瓜多尔 EGY=埃及 ENG=英格兰 ESP=西班牙 EST=爱沙尼亚 ETH=埃塞俄比亚 EU=欧盟 FIN=芬兰
    FRA=法国 FRG=西德 GBR=英国 GDR=东德 GEO=格鲁吉亚 GER=德国 GHA=加纳 GRC=希腊 GRE=希腊 HKG=香港 HRV=克罗地亚
    HUN=匈牙利 IDN=印度尼西亚 INA=印度尼西亚 IND=印度 IRI=伊朗 IRL=爱尔兰 IRN=伊朗 IRQ=伊拉克 ISL=冰岛 ISR=以色列
    ITA=意大利 JAM=牙买加 JOR=约旦 JPN=日本 KAZ=哈萨克斯坦 KEN=肯尼亚 KGZ=吉尔吉斯斯坦 KHM=柬埔寨 KOR=韩国
    KSA=沙特阿拉伯 KWT=科威特 LAO=老挝 LBN=黎巴嫩 LBY=利比亚 LKA=斯里兰卡 LTU=立陶宛 LUX=卢森堡 LVA=拉脱维亚 MAC=澳门
    MAR=摩洛哥 MAS=马来西亚 MEX=墨西哥 MLT=马耳他 MMR=缅甸 MNG=蒙古国 MYS=马来西亚 NAM=纳米比亚 NED=荷兰 NGA=尼日利亚
    NIR=北爱尔兰 NLD=荷兰 NOR=挪威 NPL=尼泊尔 NZL=新西兰 PAK=巴基斯坦 PAN=巴拿马 PER=秘鲁 PHI=菲律宾 PHL=菲律宾
    POL=波兰 POR=葡萄牙 PRC=中华人民共和国 PRK=朝鲜 PRT=葡萄牙 PRY=巴拉圭 QAT=卡塔尔 ROC=中华民国 ROM=罗马尼亚
    ROU=罗马尼亚 RSA=南非 RUS=俄罗斯 SAU=沙特阿拉伯 SCO=苏格兰 SEN=塞内加尔 SGP=新加坡 SIN=新加坡 SPA=西班牙
    SRB=塞尔维亚 SUI=瑞士 SVK=斯洛伐克 SVN=斯洛文尼亚 SWE=瑞典 SYR=叙利亚 THA=泰国 TPE=中华台北 TUN=突尼斯 TUR=土耳其
    TWN=台湾 UAE=阿联酋 UK=英国 UKR=乌克兰 URS=苏联 URU=乌拉圭 URY=乌拉圭 US=美国 USA=美国 USSR=苏联
    UZB=乌兹别克斯坦 VAT=梵蒂冈 VEN=委内瑞拉 VIE=越南 VNM=越南 WAL=威尔士 YUG=南斯拉夫 ZAF=南非
""")


def in_script(word: str, variant: str) -> str:
    """A word of the tables above, in the script of a variant."""
    return _traditional(word) if is_traditional(variant) else word


@cache
def _traditional(word: str) -> str:
    return _converter().convert(word)


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("s2tw")
