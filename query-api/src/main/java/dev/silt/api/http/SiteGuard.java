package dev.silt.api.http;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/**
 * Keeps other sites' pages out. A browser lets any page post to localhost, but names the page in Origin; and a page
 * whose name was rebound to this address is its own origin, but shows that name in Host.
 */
final class SiteGuard {
    /** An address cannot be rebound. */
    private static final Pattern ADDRESS = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

    private final Set<String> names = new HashSet<>();

    /** A rebound page has no token, so a server that asks for one may go by any name. */
    private final boolean anyName;

    SiteGuard(ApiSettings settings) {
        anyName = settings.access().requiresToken();
        names.add("localhost");
        names.add(settings.host().toLowerCase(Locale.ROOT));
        settings.allowedHosts().forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
    }

    /** An image or a link sends no Origin, and could start a backup. Browsers say whose page it was on. */
    static void requireOwnPage(Request request) {
        String site = request.getHeaders().get("Sec-Fetch-Site");
        if (site != null && !site.equals("same-origin") && !site.equals("none")) {
            throw anotherSite();
        }
    }

    private static SiltException anotherSite() {
        return new SiltException(ErrorCode.FORBIDDEN, "another site's page may not call this server");
    }

    void check(Request request) {
        String name = Request.getServerName(request).toLowerCase(Locale.ROOT);
        if (!anyName && !names.contains(name) && !ADDRESS.matcher(name).matches()) {
            throw new SiltException(
                    ErrorCode.FORBIDDEN,
                    "this server does not answer to the name \"%s\": use its address, or start it with --allowed-hosts"
                            .formatted(name));
        }
        String origin = request.getHeaders().get(HttpHeader.ORIGIN);
        if (origin != null) {
            String host = request.getHeaders().get(HttpHeader.HOST);
            if (!origin.equalsIgnoreCase("http://" + host) && !origin.equalsIgnoreCase("https://" + host)) {
                throw anotherSite();
            }
        }
    }
}
