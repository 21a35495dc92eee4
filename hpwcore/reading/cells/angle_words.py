# ruff: noqa: RUF001
"""Latitude, longitude and the hemispheres in the major languages. Case, accents and punctuation do not count."""

LATITUDE = """
    latitude lattitude latitud latitudine latitudinea breitengrad geographische-breite geografische-breite geo-breite
    geogr-breite breedtegraad breddegrad breddgrad leveysaste laiuskraad szerokość-geograficzna zeměpisná-šířka
    zemepisná-šírka geografska-širina földrajzi-szélesség szélességi-fok enlem lintang vĩ-độ vido shirota weidu
    широта шырата географска-ширина γεωγραφικό-πλάτος 纬度 緯度 北纬 北緯 위도 خط-العرض دائرة-العرض عرض-جغرافیایی
    عرض-البلد קו-רוחב अक्षांश অক্ষাংশ அட்சரேகை ละติจูด განედი
"""
LONGITUDE = """
    longitude longtitude longitud longitudine longitudinea längengrad laengengrad geographische-länge geografische-länge
    geo-länge geo-laenge geogr-länge lengtegraad lengdegrad længdegrad längdgrad pituusaste pikkuskraad
    długość-geograficzna dlugosc-geograficzna zeměpisná-délka zemepisná-dĺžka geografska-dužina földrajzi-hosszúság
    hosszúsági-fok boylam bujur kinh-độ kinhdo dolgota jingdu долгота довгота даўгата географска-дължина
    географска-дужина γεωγραφικό-μήκος 经度 經度 経度 东经 東経 東經 경도 خط-الطول طول-جغرافیایی طول-البلد קו-אורך
    देशांतर देशान्तर দ্রাঘিমাংশ தீர்க்கரேகை ลองจิจูด გრძედი
"""

# These are also the ordinary words for width and length, or other angles.
PERHAPS_LATITUDE = """
    breite breedte bredde bredd leveys szerokość šířka širina szélesség platuma ширина πλάτος عرض العرض רוחב phi φ la
    lt шир
"""
PERHAPS_LONGITUDE = """
    länge laenge lengte lengde længde längd pituus długość dlugosc délka dĺžka dužina hosszúság ilguma дължина дужина
    μήκος طول الطول אורך lambda λ lo ln lg долг
"""

NORTH = """
    n north northern nord norte noord norr nördlich północ kuzey utara с с.ш. север пн شمال उत्तर
    北 北纬 北緯 북 북위
"""
SOUTH = """
    s south southern süd sued sur sul zuid z syd südlich południe güney selatan ю ю.ш. юг пд جنوب दक्षिण
    南 南纬 南緯 남 남위
"""
EAST = """
    e east eastern ost est este leste l oost östlich wschód doğu timur в в.д. восток сх شرق पूर्व
    东 東 东经 東経 동 동경
"""
WEST = """
    w west western ouest oeste ovest väst westlich zachód batı barat з з.д. запад зх غرب पश्चिम
    西 西经 西経 서 서경
"""
