"""The words in headers for the two ends of a pair, and for what came back from a ping, in the major languages."""

from hpwcore.reading.cells.headers import folded


def _folded(words: str) -> list[str]:
    return [*map(folded, words.split())]


FROM = _folded("""
    source src from origin orig start begin init input in query focal sender client parent left
    von quelle origen origem origine desde départ partenza van från fra skąd kaynak откуда источник начало звідки
    起点 起點 始点 出发地 出発地 출발 출발지 من
""")
TO = _folded("""
    target tgt dst destination dest to end term near neighbor neighbour receiver server child right
    nach ziel destino destinazione hasta arrivée cible arrivo naar till til dokąd hedef куда назначение конец куди
    终点 終點 終点 目的地 到着地 도착 도착지 إلى
""")
RECEIVED = _folded("""
    empfangen erhalten antworten reçus recibidos recebidos ricevuti ontvangen odebrane получено принято отримано
    已接收 接收 收到 受信 受信数 받음 수신
""")
LOST = _folded("""
    verlust paketverlust verloren perte perdus pérdida perdidos perda persi perdita verlies utracone потери потеряно
    втрати 丢包 丢包率 丢失 損失 損失率 손실 손실률
""")
SENT = _folded("gesendet envoyés enviados inviati verzonden wysłane отправлено 已发送 发送 送信 送信数 보냄")
