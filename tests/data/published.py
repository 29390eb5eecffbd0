"""What each SDMX provider publishes: by dataset, its dimensions and its series' keys.

This is written from the providers' recorded replies and documents, apart from sources.toml, so that
a slip in either shows. `*` is the place. A dimension without a name is left out of the replies.
"""

EUROSTAT = {
    "sts_inpr_m": (
        "freq.indic_bt.nace_r2.s_adj.unit.geo",
        {
            "M.PRD.C.SCA.I21.*": "industrial_production",
            "M.PRD.B-D.SCA.I21.*": "industrial_production",
        },
    ),
    "une_rt_m": ("freq.s_adj.age.unit.sex.geo", {"M.SA.TOTAL.PC_ACT.T.*": "unemployment_rate"}),
    "prc_hicp_minr": (
        "freq.unit.coicop18.geo",
        {"M.RCH_A.TOTAL.*": "hicp_inflation", "M.I25.TOT_X_NRG_FOOD.*": "core_hicp"},
    ),
    "irt_lt_mcby_m": ("freq.int_rt.geo", {"M.MCBY.*": "yield_10y"}),
    "namq_10_gdp": (
        "freq.unit.s_adj.na_item.geo",
        {
            "Q.CLV20_MEUR.SCA.B1GQ.*": "real_gdp",
            "Q.CLV20_MEUR.SA.B1GQ.*": "real_gdp",
            "Q.CP_MEUR.SCA.B1GQ.*": "nominal_gdp",
            "Q.CP_MEUR.SA.B1GQ.*": "nominal_gdp",
        },
    ),
    "lc_lci_r2_q": ("freq.s_adj.unit.nace_r2.lcstruct.geo", {"Q.SCA.I20.C.D11.*": "wages"}),
    "gov_10q_ggnfa": (
        "freq.unit.s_adj.sector.na_item.geo",
        {"Q.PC_GDP.NSA.S13.B9.*": "fiscal_balance_to_gdp"},
    ),
    "ei_bssi_m_r2": ("freq.indic.s_adj.geo", {"M.BS-ESI-I.SA.*": "economic_sentiment"}),
    "gov_10dd_edpt1": (
        "freq.unit.sector.na_item.geo",
        {"A.PC_GDP.S13.GD.*": "government_debt", "A.PC_GDP.S13.B9.*": "government_balance"},
    ),
    "bop_gdp6_q": (
        "freq.unit.s_adj.bop_item.stk_flow.partner.geo",
        {
            "A.PC_GDP.NSA.CA.BAL.WRL_REST.*": "current_account_balance",
            "A.PC_GDP.NSA.CA.BAL.EXT_EA21.EA21": "current_account_balance",
        },
    ),
    "nama_10r_2gvagr": ("freq.na_item.unit.geo", {"A.B1GQ.I20.*": "regional_gdp"}),
    "nama_10r_2gdp": ("freq.unit.geo", {"A.MIO_EUR.*": "regional_gdp"}),
}

ECB = {
    "IRS": ("FREQ.REF_AREA.......", {"M.*.L.L40.CI.0000.EUR.N.Z": "yield_10y"}),
    "FM": (
        "FREQ.REF_AREA.....",
        {
            "M.U2.EUR.4F.BB.U2_10Y.YLD": "yield_10y",
            "M.U2.EUR.RT.MM.EURIBOR3MD_.HSTA": "euribor_3m",
            "D.U2.EUR.4F.KR.MRR_FR.LEV": "policy_rate",
            "D.U2.EUR.4F.KR.MRR_MBR.LEV": "policy_rate",
            "D.U2.EUR.4F.KR.DFR.LEV": "deposit_rate",
        },
    ),
    "CLIFS": ("FREQ.REF_AREA.....", {"M.*._Z.4F.EC.CLIFS_CI.IDX": "clifs"}),
    "HICP": (
        "FREQ.REF_AREA....",
        {"M.*.N.000000.4D0.ANR": "hicp_inflation", "M.*.N.XEF000.4D0.INX": "core_hicp"},
    ),
    "LFSI": ("FREQ.REF_AREA.....", {"M.U2.S.UNEHRT.TOTAL0.15_74.T": "unemployment_rate"}),
    "BSI": ("FREQ.REF_AREA.........", {"M.U2.Y.V.M30.X.1.U2.2300.Z01.E": "m3"}),
    "EST": ("FREQ..", {"B.EU000A2X2A25.WT": "overnight_rate"}),
    "EON": ("FREQ..", {"D.EONIA_TO.RATE": "overnight_rate"}),
    "SPF": ("FREQ.REF_AREA.....", {"Q.U2.HICP.POINT.LT.Q.AVG": "inflation_expectations"}),
    "EXR": ("FREQ.CURRENCY.CURRENCY_DENOM..", {"M.USD.EUR.SP00.A": "eur_usd"}),
    "CISS": (
        "FREQ.REF_AREA.....",
        {"D.U2.Z0Z.4F.EC.SS_CIN.IDX": "ciss", "D.U2.Z0Z.4F.EC.SOV_GDPWN.IDX": "sovciss"},
    ),
    "BPS": (
        "FREQ..REF_AREA..............",
        {"Q.N.I9.W1.S1.S1.T.B.CA._Z._Z._Z.EUR_R_B1GQ._T._X.N.ALL": "current_account_to_gdp"},
    ),
    "GFS": (
        "FREQ..REF_AREA...............",
        {"Q.N.I9.W0.S13.S1._Z.B.B9._Z._Z._Z.XDC_R_B1GQ._Z.S.V.N._T": "fiscal_balance_to_gdp"},
    ),
}

_PRICES = "REF_AREA.FREQ.METHODOLOGY.MEASURE.UNIT_MEASURE.EXPENDITURE.ADJUSTMENT.TRANSFORMATION"
OECD = {
    "OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0": (
        "REF_AREA.FREQ.MEASURE.UNIT_MEASURE.ACTIVITY.ADJUSTMENT.TRANSFORMATION..METHODOLOGY",
        {
            "*.M.SHARE.IX._Z._Z._Z._Z.N": "share_prices",
            "*.M.IR3TIB.PA._Z._Z._Z._Z.N": "oecd_short_rate",
            "*.Q.IR3TIB.PA._Z._Z._Z._Z.N": "oecd_short_rate",
            "*.M.IRSTCI.PA._Z._Z._Z._Z.N": "oecd_short_rate",
        },
    ),
    "OECD.SDD.TPS,DSD_EAR@DF_HOU_EAR,1.0": (
        "REF_AREA.MEASURE.UNIT_MEASURE.ADJUSTMENT.ACTIVITY.SECTOR.FREQ",
        {"*.EAR.IX.Y.C.S1.Q": "wages"},
    ),
    "OECD.ECO.MPD,DSD_AN_HOUSE_PRICES@DF_HOUSE_PRICES,1.0": (
        "REF_AREA.FREQ.MEASURE.UNIT_MEASURE",
        {
            "*.Q.HPI.IX": "house_prices",
            "*.Q.HPI_YDH.IX": "house_price_to_income",
            "*.Q.HPI_RPI.IX": "house_price_to_rent",
        },
    ),
    "OECD.SDD.TPS,DSD_BOP@DF_BOP,1.0": (
        "REF_AREA..MEASURE...FREQ.UNIT_MEASURE.ADJUSTMENT",
        {"*.WXD.CA.B.T.Q.PT_B1GQ.Y": "current_account_to_gdp"},
    ),
    "OECD.SDD.NAD,DSD_NAMAIN1@DF_QNA,1.1": (
        "FREQ.ADJUSTMENT.REF_AREA...TRANSACTION....UNIT_MEASURE.PRICE_BASE.TRANSFORMATION.",
        {
            "Q.Y.*.S1.S1.B1GQ._Z._Z._Z.USD_PPP.LR.LA.T0102": "oecd_real_gdp",
            "Q.Y.*.S1.S1.B1GQ._Z._Z._Z.XDC.L.N.T0102": "oecd_real_gdp",
        },
    ),
    "OECD.SDD.TPS,DSD_PRICES_COICOP2018@DF_PRICES_C2018_ALL,1.0": (
        _PRICES,
        {"*.Q.N.CPI.IX._T.N._Z": "oecd_cpi"},
    ),
    "OECD.SDD.TPS,DSD_PRICES@DF_PRICES_ALL,1.0": (
        _PRICES,
        {"*.Q.N.CPI.IX._T.N._Z": "oecd_cpi", "*.M.N.CPI.IX._T.N._Z": "oecd_cpi"},
    ),
}

BIS = {
    "WS_EER/1.0": ("FREQ.EER_TYPE.EER_BASKET.REF_AREA", {"M.R.B.*": "reer"}),
    "WS_TC/2.0": ("FREQ.BORROWERS_CTY.....", {"Q.*.P.A.M.770.A": "credit_to_gdp"}),
    "WS_CBPOL/1.0": ("FREQ.REF_AREA", {"M.*": "policy_rate"}),
    "WS_SPP/1.0": ("FREQ.REF_AREA..", {"Q.*.N.628": "house_prices"}),
}

FRED = {
    "PNRGINDEXM": "energy_prices",
    "EXUSEU": "eur_usd",
    "RBXMBIS": "reer",
    "QXMPAM770A": "credit_to_gdp",
}

SECTORS = {
    "A": "agriculture",
    "B-E": "industry",
    "F": "construction",
    "G-J": "trade",
    "K-N": "business",
    "O-U": "nonmarket",
}

_ISO3 = """AT:AUT AU:AUS BE:BEL BG:BGR CA:CAN CH:CHE CY:CYP DE:DEU DK:DNK EA:EA20 EE:EST EL:GRC
ES:ESP FI:FIN FR:FRA HR:HRV IE:IRL IT:ITA JP:JPN LT:LTU LU:LUX LV:LVA MT:MLT NL:NLD NO:NOR NZ:NZL
PT:PRT SE:SWE SI:SVN SK:SVK UK:GBR US:USA"""
ISO3 = dict(pair.split(":") for pair in _ISO3.split())
